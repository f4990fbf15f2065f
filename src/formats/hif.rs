//! The Hypergraph Interchange Format (HIF), checked against version 0.1.0 of its schema while it is read.
//!
//! No tree of the document is built: an incidence costs eight bytes. serde_json limits nesting to 128 levels.

use std::collections::HashMap;
use std::fmt;

use serde_core::de::{self, DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::fields::show;
use super::json::{FreeObject, Id, without_nan};
use super::rows::Rows;
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_vec};

/// What a file holds.
pub struct Hif {
    /// The edges: those of the `edges` list in its order, then the others as they appear.
    pub rows: Rows,
    /// The name of each vertex, ordered likewise by the `nodes` list.
    pub nodes: Vec<Id>,
    /// For each vertex, 1 + the place of its community among the names, or 0. Empty if none has one.
    pub communities: (Vec<u32>, Vec<Id>),
    /// Whether any record has a weight other than 1.
    pub weighted: bool,
    /// Whether the network or any incidence is directed.
    pub directed: bool,
    /// Whether the edges stand for all their subsets too.
    pub simplicial: bool,
    /// Whether the nodes stand as hyperdeg listed them. XGI keeps the metadata, but lists only the nodes
    /// that are isolated or have attributes.
    pub ours: bool,
}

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

    let ((vertex_of, nodes), (edge_of, edges)) = (document.nodes.in_order(), document.edges.in_order());
    let mut offsets = try_vec(0, edges.len() + 1)?;
    for &[edge, _] in &document.incidences {
        offsets[edge_of[edge as usize] + 1] += 1;
    }
    for edge in 0..edges.len() {
        offsets[edge + 1] += offsets[edge];
    }
    let (mut next, mut ids) = (offsets.clone(), try_vec(0, document.incidences.len())?);
    for &[edge, node] in &document.incidences {
        let place = &mut next[edge_of[edge as usize]];
        ids[*place as usize] = vertex_of[node as usize] as i64;
        *place += 1;
    }
    let mut community_of = try_vec(0, if document.memberships.is_empty() { 0 } else { nodes.len() })?;
    for &[node, community] in &document.memberships {
        community_of[vertex_of[node as usize]] = community + 1;
    }
    let communities = (community_of, document.communities.in_order().1);
    let ours = document.ours && !document.nodes_are_described && document.nodes.listed.len() == nodes.len();
    let Document { weighted, directed, simplicial, .. } = document;
    Ok(Hif { rows: Rows { ids, offsets }, nodes, communities, weighted, directed, simplicial, ours })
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
    fn in_order(&mut self) -> (Vec<usize>, Vec<Id>) {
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
    weighted: bool,
    directed: bool,
    simplicial: bool,
    ours: bool,
    nodes_are_described: bool,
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
                "metadata" => document.ours = map.next_value::<FreeObject>()?.0.names_hyperdeg,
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
        while let Some(key) = next_key(&mut map, allowed, &mut seen)? {
            match key {
                "node" => node = Some(document.nodes.number(map.next_value()?)?),
                "edge" => edge = Some(document.edges.number(map.next_value()?)?),
                "weight" => {
                    document.weighted |= map.next_value::<Option<f64>>()?.is_some_and(|weight| weight != 1.0)
                }
                "direction" => {
                    position_in(&["head", "tail"], &map.next_value::<String>()?, "direction")?;
                    document.directed = true;
                }
                _ => {
                    let FreeObject(attributes) = map.next_value()?;
                    document.weighted |= attributes.weighted;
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
        match list {
            "nodes" => document.nodes.listed.push(node()?),
            "edges" => document.edges.listed.push(edge()?),
            _ => document.incidences.push([edge()?, node()?]),
        }
        Ok(())
    }
}
