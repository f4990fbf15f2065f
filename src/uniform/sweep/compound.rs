//! Moves of several switches, which reach the states that single ones cannot.

use super::{Pool, SCANNED, Slot, State, Sweeper};
use crate::base::random::Rng;

impl Sweeper {
    /// Attempts several switches among a few edges, and looks for parallel edges only at the end.
    ///
    /// Switches connect all loop-free hypergraphs (Ryser, 1957), and neither number here has an upper
    /// limit. So these moves connect all simple hypergraphs, which single switches do not.
    pub(super) fn compound(&mut self, distinct: bool, rng: &mut Rng) -> bool {
        let Self { state, heads, group, switched, .. } = self;
        group.clear();
        while group.len() < 2 || rng.below(3) == 0 {
            let head = heads[rng.index(heads.len())];
            if group.iter().any(|&(chosen, _)| chosen == head) {
                break;
            }
            group.push((head, state.cells[head as usize]));
        }
        switched.clear();
        let (size, mut tries) = (group.len(), 0);
        while size > 1 && (tries < size || rng.below(2) == 0) {
            tries += 1;
            let first = rng.index(size);
            let pair = [first, (first + 1 + rng.index(size - 1)) % size].map(|index| {
                let head = group[index].0;
                Slot { head, cell: head + 2 + rng.below(state.cells[head as usize + 1].into()) as u32 }
            });
            if !state.makes_loop::<0>(pair) {
                state.switch::<0>(pair, 1);
                switched.push((pair, 1));
            }
        }
        self.settle(distinct)
    }

    /// Passes members round within their roles, and looks for any defect only at the end.
    ///
    /// Three edges turn a directed triangle, as no switch can. Neither the length of a cycle nor their number
    /// has an upper limit, so these moves connect all states of a block whose edges can be scanned. The same
    /// cycles backwards are as likely, and undo the move.
    pub(super) fn rotate(&mut self, distinct: bool, rng: &mut Rng) -> bool {
        let Self { state, slots, pools, group, switched, .. } = self;
        let (balls, size) =
            (pools.iter().map(|pool| pool.0.len()).sum(), |head: u32| state.cells[head as usize + 1]);
        switched.clear();
        while switched.is_empty() || rng.below(4) == 0 {
            let mut ball = rng.index(balls);
            let is_drawn = |pool: &&Pool| ball.checked_sub(pool.0.len()).map(|rest| ball = rest).is_none();
            let (pool, factor) = pools.iter().find(is_drawn).expect("the draw is below the sum");
            let (mut last, mut len) = (slots[pool.start + ball], 1);
            // Mostly three members, but any number from two on.
            while len < 2 || (len == 2) != (rng.below(4) == 0) {
                let next = slots[pool.start + rng.index(pool.len())];
                switched.push(([last, next], *factor));
                (last, len) = (next, len + 1);
            }
        }
        let touched = || switched.iter().flat_map(|switch| switch.0);
        if touched().any(|slot| size(slot.head) as usize > SCANNED) {
            return false;
        }
        group.clear();
        group.extend(touched().map(|slot| (slot.head, state.cells[slot.head as usize])));
        group.sort_unstable();
        group.dedup();
        switched.iter().for_each(|&(pair, factor)| state.switch::<0>(pair, factor));
        let is_repeated = |Slot { head, cell }| {
            let members = &state.cells[head as usize + 2..][..state.cells[head as usize + 1] as usize];
            members.iter().filter(|&&member| member == state.cells[cell as usize]).count() > 1
        };
        if touched().any(is_repeated) { self.undo() } else { self.settle(distinct) }
    }

    fn undo(&mut self) -> bool {
        self.switched.iter().rev().for_each(|&(pair, factor)| self.state.switch::<0>(pair, factor));
        false
    }

    /// Undoes the switches if they may have made a parallel edge, and tells whether the hypergraph changed.
    fn settle(&mut self, distinct: bool) -> bool {
        let (size, Self { state, group, switched, .. }) = (self.group.len(), &mut *self);
        let new = |state: &State, index: usize| state.cells[group[index].0 as usize];
        if !distinct || switched.is_empty() {
            return (0..size).any(|index| new(state, index) != group[index].1);
        }

        group.iter().for_each(|&(_, old)| state.flip(state.bit(old)));
        let mut marked = 0;
        while marked < size && !state.is_marked(state.bit(new(state, marked))) {
            state.flip(state.bit(new(state, marked)));
            marked += 1;
        }
        if marked == size {
            // Edges that only traded places are the same hypergraph.
            return (0..size).any(|index| group.iter().all(|&(_, old)| old != new(state, index)));
        }
        (0..marked).for_each(|index| state.flip(state.bit(new(state, index))));
        group.iter().for_each(|&(_, old)| state.flip(state.bit(old)));
        self.undo()
    }
}
