//! The edges of a network that its indices select: from an entry to the look-ups that read it now, and from a
//! cell to the offers that are made to it now.

use lacuna_model::Var;

const NONE: u32 = u32::MAX;

/// A list of nodes. Each node is in at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct List(u32);

impl List {
    pub(super) const NONE: Self = Self(NONE);

    pub(super) fn readers_of(var: Var) -> Self {
        Self(2 * var.index() as u32)
    }

    pub(super) fn offers_to(var: Var) -> Self {
        Self(2 * var.index() as u32 + 1)
    }

    /// The variable that it belongs to.
    pub(super) fn var(self) -> Option<Var> {
        (self != Self::NONE).then(|| Var::from_index(self.0 as usize / 2))
    }
}

/// Where a node is, and what it offers there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Selection {
    pub(super) list: List,
    pub(super) amount: i64,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    selection: Selection,
    before: u32,
    after: u32,
}

/// Doubly linked lists.
pub(super) struct Links {
    /// By list: its first node.
    heads: Vec<u32>,
    /// By node.
    links: Vec<Link>,
}

impl Links {
    pub(super) fn new(variables: usize, nodes: usize) -> Self {
        let link = Link {
            selection: Selection { list: List::NONE, amount: 0 },
            before: NONE,
            after: NONE,
        };
        Self { heads: vec![NONE; 2 * variables], links: vec![link; nodes] }
    }

    #[inline]
    pub(super) fn selection(&self, node: usize) -> Selection {
        self.links[node].selection
    }

    /// The nodes of a list, each with its amount.
    #[inline]
    pub(super) fn members(&self, list: List) -> impl Iterator<Item = (u32, i64)> {
        let mut next = self.heads[list.0 as usize];
        std::iter::from_fn(move || {
            let link = self.links.get(next as usize)?;
            Some((std::mem::replace(&mut next, link.after), link.selection.amount))
        })
    }

    #[inline]
    pub(super) fn select(&mut self, node: usize, selection: Selection) {
        let Link { selection: old, before, after } = self.links[node];
        self.links[node].selection = selection;
        if old.list == selection.list {
            return;
        }
        if old.list != List::NONE {
            match self.links.get_mut(before as usize) {
                Some(link) => link.after = after,
                None => self.heads[old.list.0 as usize] = after,
            }
            if let Some(link) = self.links.get_mut(after as usize) {
                link.before = before;
            }
        }
        if selection.list != List::NONE {
            let after = std::mem::replace(&mut self.heads[selection.list.0 as usize], node as u32);
            (self.links[node].before, self.links[node].after) = (NONE, after);
            if let Some(link) = self.links.get_mut(after as usize) {
                link.before = node as u32;
            }
        }
    }
}
