//! The spanning tree that is the basis of the network simplex method.

pub const ROOT: u32 = 0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub parent: u32,
    /// The arc between this node and its parent.
    pub arc: u32,
    /// Whether that arc points to the parent.
    pub points_up: bool,
    pub depth: u32,
    first_child: u32,
    next_sibling: u32,
    previous_sibling: u32,
}

const LONE: Node = Node {
    parent: NONE,
    arc: NONE,
    points_up: true,
    depth: 0,
    first_child: NONE,
    next_sibling: NONE,
    previous_sibling: NONE,
};

#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Vec<Node>,
}

impl std::ops::Index<u32> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }
}

impl Tree {
    pub fn with_root() -> Self {
        Self { nodes: vec![LONE] }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// A new child of the root, by an arc that points to the root.
    pub fn add_node(&mut self, arc: u32) {
        self.nodes.push(LONE);
        self.hang(self.nodes.len() as u32 - 1, ROOT, arc, true);
    }

    #[inline]
    fn at(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    /// Moves a node, with all below it, under another parent. Depths wait for [`Self::descend`].
    #[inline]
    pub fn hang(&mut self, node: u32, parent: u32, arc: u32, points_up: bool) {
        let old = self[node];
        if old.next_sibling != NONE {
            self.at(old.next_sibling).previous_sibling = old.previous_sibling;
        }
        if old.previous_sibling != NONE {
            self.at(old.previous_sibling).next_sibling = old.next_sibling;
        } else if old.parent != NONE {
            self.at(old.parent).first_child = old.next_sibling;
        }
        let next_sibling = std::mem::replace(&mut self.at(parent).first_child, node);
        if next_sibling != NONE {
            self.at(next_sibling).previous_sibling = node;
        }
        *self.at(node) =
            Node { parent, arc, points_up, next_sibling, previous_sibling: NONE, ..old };
    }

    /// Cuts `top` from its parent, and hangs what it held by `node`, one of those, instead.
    pub fn rehang(&mut self, top: u32, mut node: u32, mut parent: u32, mut arc: u32, mut up: bool) {
        loop {
            let old = self[node];
            self.hang(node, parent, arc, up);
            if node == top {
                return;
            }
            (parent, node, arc, up) = (node, old.parent, old.arc, !old.points_up);
        }
    }

    /// Visits `top`, unless it is the root, and all below it, parents first; and sets their depths.
    #[inline]
    pub fn descend(&mut self, top: u32, mut visit: impl FnMut(u32, &Node)) {
        let mut node = top;
        let mut depth = if top == ROOT { 0 } else { self[self[top].parent].depth + 1 };
        loop {
            let here = self.at(node);
            here.depth = depth;
            if node != ROOT {
                visit(node, here);
            }
            if here.first_child != NONE {
                (node, depth) = (here.first_child, depth + 1);
                continue;
            }
            loop {
                if node == top {
                    return;
                }
                let here = &self[node];
                if here.next_sibling != NONE {
                    node = here.next_sibling;
                    break;
                }
                (node, depth) = (here.parent, depth - 1);
            }
        }
    }
}
