//! Edges as a file spells them.

/// Edge `e` is `ids[offsets[e]..offsets[e + 1]]`, in the file's order.
#[derive(Debug, PartialEq)]
pub struct Rows {
    /// The members of all edges.
    pub ids: Vec<i64>,
    /// Where each edge starts, and where the last one ends.
    pub offsets: Vec<i64>,
    /// The role of each member, or nothing.
    pub roles: Vec<u8>,
    /// The weight of each edge, or nothing.
    pub edge_weights: Vec<f64>,
    /// The weights of the next vertices, if there are any.
    pub vertex_weights: Vec<f64>,
    /// What the ids index, if that is known only at the end of the file.
    pub labels: Option<Vec<String>>,
}

impl Default for Rows {
    fn default() -> Self {
        Self::of(Vec::new(), vec![0])
    }
}

impl Rows {
    /// Edges with neither roles nor weights.
    pub(super) fn of(ids: Vec<i64>, offsets: Vec<i64>) -> Self {
        Self {
            ids,
            offsets,
            roles: Vec::new(),
            edge_weights: Vec::new(),
            vertex_weights: Vec::new(),
            labels: None,
        }
    }

    /// Adds a member with its role.
    #[inline]
    pub(super) fn push(&mut self, id: i64, role: u8) {
        self.ids.push(id);
        self.roles.push(role);
    }

    /// The number of ids pushed since the last edge.
    pub(super) fn open(&self) -> usize {
        self.ids.len() - self.offsets[self.offsets.len() - 1] as usize
    }

    /// Makes an edge of the ids pushed since the last one, even of none.
    pub(super) fn end_edge(&mut self) {
        self.offsets.push(self.ids.len() as i64);
    }
}

/// The place of a role among `names`, which a new one joins; `None` if it is empty, or would be the 256th.
pub(super) fn role_number(names: &mut Vec<String>, name: &[u8]) -> Option<u8> {
    let known = names.iter().position(|known| known.as_bytes() == name);
    let role =
        u8::try_from(known.unwrap_or(names.len())).ok().filter(|&role| role < u8::MAX && !name.is_empty())?;
    if known.is_none() {
        names.push(String::from_utf8_lossy(name).into_owned());
    }
    Some(role)
}
