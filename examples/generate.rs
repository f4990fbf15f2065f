//! Generates a hypergraph without Python, and prints it: `cargo run --release --example generate`.

use hyperdeg::{Control, PowerLaw, Request, Result, Seed, Sizes, Work};

fn main() -> Result<()> {
    let control = Control::new(2, None);
    let degrees = PowerLaw { exponent: 2.5, low: 2, high: 10 }.histogram(20, &control)?;
    let total = degrees.iter().map(|(degree, count)| degree * count).sum();
    let sizes = Sizes::fit(&[(2, 0.5), (3, 0.3), (5, 0.2)], total, &mut Work::new(&control))?;
    let built = Request::new(degrees, sizes, Seed(7))?.generate(&control)?;
    println!("by the route {:?}:", built.route);
    built.edges.iter().for_each(|edge| println!("{edge:?}"));
    Ok(())
}
