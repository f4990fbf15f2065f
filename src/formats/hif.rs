//! The Hypergraph Interchange Format (HIF), checked against version 0.1.0 of its schema while it is read.
//!
//! No tree of the document is built: an incidence costs ten bytes. serde_json limits nesting to 128 levels.

use std::collections::HashMap;
use std::fmt;

use serde_core::de::{self, DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::fields::show;
use super::json::{FreeObject, Id, without_nan};
use super::rows::{Rows, role_number};
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_vec};

/// What a file holds.
pub struct Hif {
    /// The edges: those of the `edges` list in its order, then the others as they appear.
    pub rows: Rows,
    /// The name of each vertex, ordered likewise by the `nodes` list. Other tools list numbered nodes in
    /// any order, so those ascend.
    pub nodes: Vec<Id>,
    /// For each vertex, 1 + the place of its community among the names, or 0. Empty if none has one.
    pub communities: (Vec<u32>, Vec<Id>),
    /// The names that the roles of the rows index.
    pub role_names: Vec<String>,
    /// What the file has that these do not hold, in words.
    pub left_out: Vec<&'static str>,
    /// Whether the edges stand for all their subsets too.
    pub simplicial: bool,
    /// Whether hyperdeg wrote it, and no other tool wrote it again.
    pub ours: bool,
}

const DIRECTED: [&str; 2] = ["tail", "head"];
/// Where an incidence has no role.
const NO_ROLE: u8 = u8::MAX;

/// Parses a whole file.
pub fn parse(text: &[u8], control: &Control) -> Result<Hif> {
    let mut document = Document::default();
    let text = without_nan(text);
    let mut json = serde_json::Deserializer::from_slice(&text);
    let parsed = json.deserialize_map(Top(&mut document, control)).and_then(|()| json.end());
    control.check()?;
    parsed.map_err(|error| {
        Error::Input(error.to_string().replace("recursion limit exceeded", "nesting is over 127 levels deep"))
    })?;

    // XGI keeps our metadata, but lists only the nodes that are isolated or have attributes, in its own order.
    let is_listed = document.nodes.listed.len() == document.nodes.len();
    let opening = |kind| format!("{{\n\"network-type\": \"{kind}\",\n\"metadata\": {{\"hyperdeg\": ");
    let has_our_layout =
        ["undirected", "directed"].iter().any(|kind| text.starts_with(opening(kind).as_bytes()));
    let ours = has_our_layout || (document.ours && is_listed && !document.nodes_are_described);
    let ((vertex_of, nodes), (edge_of, _)) = (document.nodes.in_order(!ours), document.edges.in_order(false));
    let mut left_out = Vec::new();
    let (role_names, roles) = document.settle_roles(&mut left_out);
    let mut rows = gathered(&document.incidences, &roles, &vertex_of, &edge_of)?;
    // Only hyperdeg means a loop where it lists an incidence twice.
    if !document.ours {
        rows = without_repeats(rows);
    }
    let [of_nodes, of_edges] = &document.weights;
    for (given, places, weights) in
        [(of_nodes, &vertex_of, &mut rows.vertex_weights), (of_edges, &edge_of, &mut rows.edge_weights)]
    {
        if given.iter().any(|(_, weight)| !weight.is_finite()) {
            left_out.push("weights that are no numbers");
        } else if given.iter().any(|&(_, weight)| weight != 1.0 || has_our_layout) {
            *weights = try_vec(1.0, places.len())?;
            given.iter().for_each(|&(name, weight)| weights[places[name as usize]] = weight);
        }
    }
    left_out.dedup();
    left_out.extend(document.has_weighted_incidences.then_some("weights of incidences"));
    left_out.extend(document.timed.then_some("times"));
    let mut community_of = try_vec(0, if document.memberships.is_empty() { 0 } else { nodes.len() })?;
    for &[node, community] in &document.memberships {
        community_of[vertex_of[node as usize]] = community + 1;
    }
    let communities = (community_of, document.communities.in_order(false).1);
    let (simplicial, ours) = (document.simplicial, ours && is_listed);
    Ok(Hif { rows, nodes, communities, role_names, left_out, simplicial, ours })
}

/// The incidences edge by edge. They have a role each, or none.
fn gathered(incidences: &[[u32; 2]], roles: &[u8], vertex_of: &[usize], edge_of: &[usize]) -> Result<Rows> {
    let mut offsets = try_vec(0, edge_of.len() + 1)?;
    for &[edge, _] in incidences {
        offsets[edge_of[edge as usize] + 1] += 1;
    }
    for edge in 0..edge_of.len() {
        offsets[edge + 1] += offsets[edge];
    }
    let (mut next, ids) = (offsets.clone(), try_vec(0, incidences.len())?);
    let mut rows = Rows { roles: try_vec(0, roles.len())?, ..Rows::of(ids, offsets) };
    for (index, &[edge, node]) in incidences.iter().enumerate() {
        let place = &mut next[edge_of[edge as usize]];
        rows.ids[*place as usize] = vertex_of[node as usize] as i64;
        if let Some(&role) = roles.get(index) {
            rows.roles[*place as usize] = role;
        }
        *place += 1;
    }
    Ok(rows)
}

/// The edges with each vertex once in each role.
fn without_repeats(mut rows: Rows) -> Rows {
    let (mut start, mut kept, mut edge) = (0, 0, Vec::new());
    for end in &mut rows.offsets[1..] {
        edge.clear();
        edge.extend((start..*end as usize).map(|at| (rows.roles.get(at).copied(), rows.ids[at])));
        edge.sort_unstable();
        edge.dedup();
        for &(role, id) in &edge {
            rows.ids[kept] = id;
            if let Some(role) = role {
                rows.roles[kept] = role;
            }
            kept += 1;
        }
        (start, *end) = (*end as usize, kept as i64);
    }
    rows.ids.truncate(kept);
    rows.roles.truncate(kept);
    rows
}

/// Names, numbered as they appear. Files are not trusted, hence the keyed hash.
#[derive(Default)]
struct Names {
    /// The first names were 0, 1, 2, ... up to here. They are their own numbers, and need no table.
    counted: u32,
    numbers: HashMap<Id, u32>,
    listed: Vec<u32>,
}

impl Names {
    fn len(&self) -> usize {
        self.counted as usize + self.numbers.len()
    }

    fn number<E: de::Error>(&mut self, id: Id) -> std::result::Result<u32, E> {
        let next = u32::try_from(self.len() + 1).map_err(|_| E::custom("there are 2**32 names or more"))?;
        if let Id::Number(name) = id {
            if name == i128::from(self.counted) && self.numbers.is_empty() {
                self.counted = next;
            }
            if (0..i128::from(self.counted)).contains(&name) {
                return Ok(name as u32);
            }
        }
        self.numbers.try_reserve(1).map_err(E::custom)?;
        Ok(*self.numbers.entry(id).or_insert(next - 1))
    }

    /// The final place of each number, with listed names first, and the name at each place.
    fn in_order(&mut self, sort_numbers: bool) -> (Vec<usize>, Vec<Id>) {
        let count = self.len();
        let (mut places, mut next) = (vec![usize::MAX; count], 0);
        for number in self.listed.iter().map(|&number| number as usize).chain(0..count) {
            if places[number] == usize::MAX {
                (places[number], next) = (next, next + 1);
            }
        }
        let mut names = vec![Id::Number(0); count];
        let counted = (0..self.counted).map(|number| (Id::Number(number.into()), number));
        for (id, number) in counted.chain(self.numbers.drain()) {
            names[places[number as usize]] = id;
        }
        if sort_numbers && names.iter().all(|name| matches!(name, Id::Number(_))) && !names.is_sorted() {
            let mut sorted = names.clone();
            sorted.sort_unstable();
            places.iter_mut().for_each(|place| *place = sorted.partition_point(|name| *name < names[*place]));
            names = sorted;
        }
        (places, names)
    }
}

#[derive(Default)]
struct Document {
    nodes: Names,
    edges: Names,
    incidences: Vec<[u32; 2]>,
    communities: Names,
    /// A node and its community.
    memberships: Vec<[u32; 2]>,
    /// The direction and the role of each incidence, up to the last that has either.
    roles: Vec<[u8; 2]>,
    role_names: Vec<String>,
    /// The roles that hyperdeg's metadata lists.
    declared_roles: Vec<String>,
    /// The nodes, and the edges, that have a weight.
    weights: [Vec<(u32, f64)>; 2],
    has_weighted_incidences: bool,
    timed: bool,
    directed: bool,
    simplicial: bool,
    ours: bool,
    nodes_are_described: bool,
}

impl Document {
    /// The names of the roles, and the role of each incidence: its direction, or else its attribute `role`.
    fn settle_roles(&mut self, left_out: &mut Vec<&'static str>) -> (Vec<String>, Vec<u8>) {
        let count = |kind: usize| self.roles.iter().filter(|pair| pair[kind] != NO_ROLE).count();
        let (all, directions, roles) = (self.incidences.len(), count(0), count(1));
        let is_directed = self.directed || directions > 0;
        if is_directed && directions == all {
            left_out.extend((roles > 0).then_some("roles beside directions"));
            return (DIRECTED.map(String::from).into(), self.roles.iter().map(|pair| pair[0]).collect());
        }
        left_out.extend(is_directed.then_some("directions that some incidences lack"));
        let mut names = std::mem::take(&mut self.declared_roles);
        if roles < all {
            left_out.extend((roles + names.len() > 0).then_some("roles that some incidences lack"));
            return Default::default();
        }
        if !self.role_names.iter().all(|name| names.contains(name)) {
            names.clone_from(&self.role_names);
        }
        let place = |name| names.iter().position(|other| other == name).unwrap_or(0) as u8;
        let places: Vec<_> = self.role_names.iter().map(place).collect();
        (names, self.roles.iter().map(|pair| places[usize::from(pair[1])]).collect())
    }
}

/// Which of `allowed` the next key of an object is. Each may come once.
fn next_key<'de, A: MapAccess<'de>>(
    map: &mut A,
    allowed: &[&'static str],
    seen: &mut u8,
) -> std::result::Result<Option<&'static str>, A::Error> {
    let Some(key) = map.next_key::<String>()? else { return Ok(None) };
    let index = position_in(allowed, &key, "key")?;
    if *seen >> index & 1 == 1 {
        return Err(A::Error::duplicate_field(allowed[index]));
    }
    *seen |= 1 << index;
    Ok(Some(allowed[index]))
}

fn position_in<E: de::Error>(allowed: &[&str], value: &str, what: &str) -> std::result::Result<usize, E> {
    let unknown = || format!("the {what} {} is none of {}", show(value.as_bytes()), allowed.join(", "));
    allowed.iter().position(|name| *name == value).ok_or_else(|| E::custom(unknown()))
}

struct Top<'a>(&'a mut Document, &'a Control<'a>);

impl<'de> Visitor<'de> for Top<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with the key \"incidences\"")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        let (Self(document, control), mut seen) = (self, 0);
        while let Some(key) =
            next_key(&mut map, &["incidences", "nodes", "edges", "network-type", "metadata"], &mut seen)?
        {
            match key {
                "network-type" => {
                    let kind = map.next_value::<String>()?;
                    position_in(&["undirected", "directed", "asc"], &kind, "network-type")?;
                    document.directed |= kind == "directed";
                    document.simplicial = kind == "asc";
                }
                "metadata" => {
                    let FreeObject(metadata) = map.next_value()?;
                    document.ours = metadata.names_hyperdeg;
                    document.declared_roles = if document.ours { metadata.texts } else { Vec::new() };
                }
                list => map.next_value_seed(Records { list, document, control })?,
            }
        }
        if seen & 1 == 0 { Err(A::Error::missing_field("incidences")) } else { Ok(()) }
    }
}

/// The list called `list`.
struct Records<'a> {
    list: &'static str,
    document: &'a mut Document,
    control: &'a Control<'a>,
}

impl<'de> DeserializeSeed<'de> for Records<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Records<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a list of {}", self.list)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> std::result::Result<(), A::Error> {
        let mut count = 0u64;
        while seq.next_element_seed(Record(self.list, self.document))?.is_some() {
            count += 1;
            if count.is_multiple_of(1 << 14) {
                self.control.check().map_err(A::Error::custom)?;
            }
        }
        Ok(())
    }
}

/// One item of the named list.
struct Record<'a>(&'static str, &'a mut Document);

impl<'de> DeserializeSeed<'de> for Record<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Record<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "an object in {}", self.0)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        let Self(list, document) = self;
        let allowed: &[_] = match list {
            "nodes" => &["node", "weight", "attrs"],
            "edges" => &["edge", "weight", "attrs"],
            _ => &["edge", "node", "weight", "direction", "attrs"],
        };
        let (mut seen, mut node, mut edge, mut community) = (0, None, None, None);
        let (mut weights, mut roles) = ([None; 2], [NO_ROLE; 2]);
        while let Some(key) = next_key(&mut map, allowed, &mut seen)? {
            match key {
                "node" => node = Some(document.nodes.number(map.next_value()?)?),
                "edge" => edge = Some(document.edges.number(map.next_value()?)?),
                "weight" => weights[0] = map.next_value::<Option<f64>>()?,
                "direction" => {
                    roles[0] = position_in(&DIRECTED, &map.next_value::<String>()?, "direction")? as u8
                }
                _ => {
                    let FreeObject(attributes) = map.next_value()?;
                    (weights[1], document.timed) = (attributes.weight, document.timed || attributes.timed);
                    if let Some(role) = attributes.role.filter(|_| list == "incidences") {
                        roles[1] = role_number(&mut document.role_names, role.to_string().as_bytes())
                            .unwrap_or(NO_ROLE);
                    }
                    community = attributes.community.filter(|_| list == "nodes");
                }
            }
        }
        document.nodes_are_described |= list == "nodes" && seen != 1;
        let node = || node.ok_or_else(|| A::Error::missing_field("node"));
        let edge = || edge.ok_or_else(|| A::Error::missing_field("edge"));
        if let Some(community) = community {
            document.memberships.push([node()?, document.communities.number(community)?]);
        }
        // HyperNetX gives every record the weight 1, whatever its attributes say.
        match (list, weights[0].filter(|&weight| weight != 1.0).or(weights[1]).or(weights[0])) {
            ("nodes", Some(weight)) => document.weights[0].push((node()?, weight)),
            ("edges", Some(weight)) => document.weights[1].push((edge()?, weight)),
            (_, weight) => document.has_weighted_incidences |= weight.is_some_and(|weight| weight != 1.0),
        }
        if roles != [NO_ROLE; 2] {
            document.roles.resize(document.incidences.len(), [NO_ROLE; 2]);
            document.roles.push(roles);
        }
        match list {
            "nodes" => document.nodes.listed.push(node()?),
            "edges" => document.edges.listed.push(edge()?),
            _ => document.incidences.push([edge()?, node()?]),
        }
        Ok(())
    }
}
