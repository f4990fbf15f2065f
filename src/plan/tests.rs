//! The promised bytes of roles, communities and lifts, where no Python runs: on other processors.

use super::*;
use crate::blocks::cohorts::Spread;
use crate::blocks::communities::assign::Shape;
use crate::blocks::driver;
use crate::blocks::lift::Lift;
use crate::model::batch::{Batch, Layout};
use crate::model::kind::Kind;
use crate::model::membership::Composition;
use crate::model::power_law::PowerLaw;
use crate::permute::Isa;
use crate::permute::order::Order;

const DEGREES: [(u64, u64); 4] = [(300, 12), (40, 300), (12, 2200), (3, 6000)];

fn checksum(edges: &Edges) -> u32 {
    crc32fast::hash(&Vec::from_iter(edges.members.iter().flat_map(|vertex| vertex.to_le_bytes())))
}

/// The digest of the edges, which must be promised, and the same on every instruction set.
fn digest(request: Request) -> u32 {
    let digests = Vec::from_iter(Isa::available().into_iter().map(|(_, isa)| {
        let setting = Setting { isa, ..request.setting.clone() };
        let built = Request { setting, ..request.clone() }.generate(&Control::new(2, None)).unwrap();
        assert!(built.stable && built.repaired > 0, "{}", built.route);
        checksum(&built.edges)
    }));
    assert!(digests.iter().all(|&digest| digest == digests[0]));
    digests[0]
}

fn request(sizes: &[(usize, u64)]) -> Request<'static> {
    Request::new(DEGREES.into(), sizes.iter().copied().collect(), Seed(7)).unwrap()
}

#[test]
fn roles_keep_their_bytes() {
    let role = |seed| Role::unnamed(DEGREES.into(), Order::shuffled(8512, Seed(seed)), 0);
    let kinds = [([1, 2], 20_000), ([2, 1], 10_000), ([4, 2], 5000)];
    let mut request =
        Request { method: Method::Roles(Arc::new(vec![role(1), role(2)])), ..request(&[(2, 30_000)]) };
    request.problem.sizes =
        Sizes::of_kinds(kinds.map(|(members, count)| (Kind::of(&members, true).unwrap(), count)));
    request.setting.block_edges = 1 << 11;
    assert_eq!(digest(request), 327_620_416);
}

#[test]
fn communities_keep_their_bytes() {
    let (graph, mixed) = (&[(2, 30_000)][..], &[(1, 500), (2, 11_750), (3, 7000), (5, 3000)][..]);
    let law = || Shape::PowerLaw(PowerLaw { exponent: 1.5, low: 10, high: 400 });
    let cases = [
        (graph, law(), Spread::Even),
        (mixed, law(), Spread::Random),
        (mixed, Shape::Equal(3), Spread::Even),
    ];
    let digests = cases.map(|(sizes, shape, spread)| {
        let (is_few, seating) = (matches!(shape, Shape::Equal(_)), Seating::Assigned(shape, 8512));
        let planting = Planting { seating, composition: Composition::Majority, spread, mixing: 0.3 };
        let mut request = Request { method: Method::Communities(Arc::new(planting)), ..request(sizes) };
        request.setting.block_edges = if is_few { 300 } else { 1 << 11 };
        digest(request)
    });
    assert_eq!(digests, [161_513_892, 1_184_476_514, 2_091_820_636]);
}

#[test]
fn a_lift_keeps_its_bytes() {
    let control = Control::new(2, None);
    let (seating, composition) = (Seating::Assigned(Shape::Equal(40), 8512), Composition::Strict);
    let planting = Planting { seating, composition, spread: Spread::Even, mixing: 0.3 };
    let built = Request { method: Method::Communities(Arc::new(planting)), ..request(&[(3, 20_000)]) }
        .generate(&control)
        .unwrap();
    let original = Batch::new(&built.edges.members, Layout::Uniform(3)).unwrap();
    let digests = [5, 400_000].map(|times| {
        let lift = Lift::new(original, 8512, times, Setting::new(Seed(7)), &control).unwrap();
        checksum(&driver::list(&lift, 2..5, &control).unwrap().0)
    });
    assert!(built.stable);
    assert_eq!(digests, [4_018_432_466, 28_266_385]);
}
