//! A union-find structure over small integers.

/// Disjoint sets of the integers from 0 up. The root of each set is its lowest member.
pub struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Puts each of `member_count` members in a set by itself.
    pub fn new(member_count: usize) -> Self {
        Self { parents: (0..member_count as u32).collect() }
    }

    #[inline]
    pub fn member_count(&self) -> usize {
        self.parents.len()
    }

    /// The root of the set that holds `member`. The search halves the path that it follows.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            let grandparent = self.parents[self.parents[member] as usize];
            self.parents[member] = grandparent;
            member = grandparent as usize;
        }
        member
    }

    /// Joins the sets that hold `a` and `b`, and returns the root of their union.
    #[inline]
    pub fn union(&mut self, a: usize, b: usize) -> usize {
        let root_a = self.find(a);
        let root_b = self.find(b);
        let root = root_a.min(root_b);
        self.parents[root_a.max(root_b)] = root as u32;
        root
    }

    /// The label of each member's set. Labels count from 0, in the order of the sets' roots.
    pub fn into_labels(self) -> Vec<u32> {
        let mut labels = self.parents;
        let mut label_count = 0;
        for member in 0..labels.len() {
            // A parent is never higher than its child, so its entry has already been turned into a label.
            let parent = labels[member] as usize;
            let is_root = parent == member;
            labels[member] = if is_root { label_count } else { labels[parent] };
            label_count += u32::from(is_root);
        }
        labels
    }
}
