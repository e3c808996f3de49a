//! Graph algorithms that several stages share.

/// The strongly connected components that `roots` reach, each before any that leads to it
/// (Tarjan's algorithm). Nodes are numbered below `count`.
pub fn components_bottom_up(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> Vec<usize>,
) -> Vec<Component> {
    const DONE: usize = usize::MAX;
    let mut number = vec![0; count];
    let (mut open, mut components, mut visited) = (Vec::new(), Vec::new(), 0);
    // Each frame is a node, its successors, how many of them are done, and the lowest number seen.
    let mut frames: Vec<(usize, Vec<usize>, usize, usize)> = Vec::new();
    for root in roots {
        let mut entering = (number[root] == 0).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                visited += 1;
                number[node] = visited;
                open.push(node);
                frames.push((node, successors(node), 0, visited));
            }
            let Some((node, next, done, lowest)) = frames.last_mut() else { break };
            if let Some(&successor) = next.get(*done) {
                *done += 1;
                match number[successor] {
                    0 => entering = Some(successor),
                    seen => *lowest = seen.min(*lowest),
                }
                continue;
            }
            let (node, lowest, calls_itself) = (*node, *lowest, next.contains(node));
            frames.pop();
            if lowest == number[node] {
                let first = open.iter().rposition(|&member| member == node).unwrap_or(0);
                let members: Vec<_> = open.drain(first..).rev().collect();
                members.iter().for_each(|&member| number[member] = DONE);
                components.push(Component { is_cyclic: calls_itself || members.len() > 1, members });
            } else if let Some(parent) = frames.last_mut() {
                parent.3 = parent.3.min(lowest);
            }
        }
    }
    components
}

#[derive(Debug, PartialEq, Eq)]
pub struct Component {
    pub members: Vec<usize>,
    pub is_cyclic: bool,
}

/// The nodes that node 0 reaches, each before its successors unless an edge leads back. Of a node's
/// successors, the last one comes first.
pub fn reverse_postorder<S: Iterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> S,
) -> Vec<usize> {
    let mut seen = vec![false; count];
    let mut order = Vec::with_capacity(count);
    let mut frames = vec![(0, successors(0))];
    seen[0] = true;
    while let Some((node, next)) = frames.last_mut() {
        match next.find(|&successor| !seen[successor]) {
            Some(successor) => {
                seen[successor] = true;
                frames.push((successor, successors(successor)));
            }
            None => {
                order.push(*node);
                frames.pop();
            }
        }
    }
    order.reverse();
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_callees_first() {
        let edges = [vec![1, 3], vec![2], vec![1, 3], vec![], vec![4]];
        let found = components_bottom_up(5, [0, 4], |node| edges[node].clone());
        let summary: Vec<_> = found.iter().map(|c| (c.members.clone(), c.is_cyclic)).collect();
        assert_eq!(summary, [(vec![3], false), (vec![2, 1], true), (vec![0], false), (vec![4], true)]);
    }
}
