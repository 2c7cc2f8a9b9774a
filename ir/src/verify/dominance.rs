//! Dominance by Lengauer and Tarjan's algorithm, which no shape of graph makes quadratic. The verifier has its
//! own because it must not trust the analyses that it checks.

const NONE: usize = usize::MAX;

pub(super) struct Dominance {
    /// For each node, the interval that its subtree covers in a preorder of the dominator tree.
    intervals: Vec<Option<std::ops::Range<usize>>>,
}

/// The forest of processed nodes, with path compression. Nodes are numbered in depth-first preorder.
struct Forest {
    ancestor: Vec<usize>,
    best: Vec<usize>,
    semi: Vec<usize>,
    path: Vec<usize>,
}

impl Forest {
    /// The node with the least semidominator on the path from `node` up to, but not including, its root.
    fn evaluate(&mut self, node: usize) -> usize {
        let mut top = node;
        while self.ancestor[top] != NONE && self.ancestor[self.ancestor[top]] != NONE {
            self.path.push(top);
            top = self.ancestor[top];
        }
        while let Some(below) = self.path.pop() {
            let above = self.ancestor[below];
            if self.semi[self.best[above]] < self.semi[self.best[below]] {
                self.best[below] = self.best[above];
            }
            self.ancestor[below] = self.ancestor[above];
        }
        self.best[node]
    }
}

impl Dominance {
    /// For the graph of `count` nodes that is entered at `entry`.
    pub fn new<I: Iterator<Item = usize>>(count: usize, entry: usize, successors: impl Fn(usize) -> I) -> Dominance {
        let mut number = vec![NONE; count];
        let (mut parent, mut predecessors) = (Vec::new(), Vec::<Vec<usize>>::new());
        let mut pending = vec![(entry, NONE)];
        while let Some((node, from)) = pending.pop() {
            if number[node] == NONE {
                number[node] = parent.len();
                pending.extend(successors(node).map(|next| (next, parent.len())));
                parent.push(from);
                predecessors.push(Vec::new());
            }
            predecessors[number[node]].push(from);
        }
        let dominator = immediate_dominators(&parent, &predecessors);
        let mut size = vec![1; parent.len()];
        (1..parent.len()).rev().for_each(|node| size[dominator[node]] += size[node]);
        let (mut start, mut free) = (vec![0; parent.len()], vec![1; parent.len()]);
        for node in 1..parent.len() {
            start[node] = free[dominator[node]];
            free[dominator[node]] += size[node];
            free[node] = start[node] + 1;
        }
        let interval = |&node: &usize| (node != NONE).then(|| start[node]..start[node] + size[node]);
        Dominance { intervals: number.iter().map(interval).collect() }
    }

    /// Everything dominates a node that cannot be reached.
    pub fn dominates(&self, above: usize, below: usize) -> bool {
        let Some(below) = &self.intervals[below] else { return true };
        self.intervals[above].as_ref().is_some_and(|above| above.contains(&below.start))
    }
}

fn immediate_dominators(parent: &[usize], predecessors: &[Vec<usize>]) -> Vec<usize> {
    let count = parent.len();
    let (best, semi) = ((0..count).collect(), (0..count).collect());
    let mut forest = Forest { ancestor: vec![NONE; count], best, semi, path: Vec::new() };
    let mut buckets = vec![Vec::new(); count];
    let mut dominator = vec![0; count];
    for node in (1..count).rev() {
        for &predecessor in &predecessors[node] {
            let best = forest.evaluate(predecessor);
            forest.semi[node] = forest.semi[node].min(forest.semi[best]);
        }
        buckets[forest.semi[node]].push(node);
        forest.ancestor[node] = parent[node];
        for waiting in std::mem::take(&mut buckets[parent[node]]) {
            let best = forest.evaluate(waiting);
            dominator[waiting] = if forest.semi[best] < forest.semi[waiting] { best } else { parent[node] };
        }
    }
    for node in 1..count {
        if dominator[node] != forest.semi[node] {
            dominator[node] = dominator[dominator[node]];
        }
    }
    dominator
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const NODES: usize = 9;

    fn reaches(edges: &[(usize, usize)], goal: usize, avoided: usize) -> bool {
        let mut reached = vec![0];
        for _ in 0..NODES {
            for &(from, to) in edges {
                if from != avoided && reached.contains(&from) && !reached.contains(&to) {
                    reached.push(to);
                }
            }
        }
        reached.contains(&goal)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_the_definition(edges in prop::collection::vec((0..NODES, 1..NODES), 0..24)) {
            let successors = |node| edges.iter().filter(move |edge| edge.0 == node).map(|edge| edge.1);
            let dominance = Dominance::new(NODES, 0, successors);
            for (above, below) in (0..NODES).flat_map(|above| (0..NODES).map(move |below| (above, below))) {
                prop_assert_eq!(dominance.dominates(above, below), above == below || !reaches(&edges, below, above));
            }
        }
    }
}
