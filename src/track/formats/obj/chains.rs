//! Joining an OBJ file's edges end to end.

use std::collections::{BTreeMap, BTreeSet};

use super::statements::ObjGeometry;
use crate::files::FileProblem;

/// Each edge is stored in both directions, so that it can be found from either end.
type EdgeSet = BTreeSet<[usize; 2]>;

/// Joins the edges into unbroken chains of vertices. A closed chain ends on its first vertex.
pub fn join_edges(geometry: &ObjGeometry) -> Result<Vec<Vec<usize>>, FileProblem> {
    let edges = geometry.edges.iter().filter(|[a, b]| a != b);
    let mut unused: EdgeSet = edges.flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    if let Some(vertex) = first_branching_vertex(&unused) {
        let message = "the lines branch at this vertex; keep one path through it";
        return Err(FileProblem::on_line(geometry.lines[vertex], message));
    }
    let mut chains = Vec::new();
    for &edge in &geometry.edges {
        if !remove_edge(&mut unused, edge) {
            continue;
        }
        // Each end grows in turn, which leaves the chain running the way of its first edge.
        let mut chain = edge.to_vec();
        for _ in 0..2 {
            while let Some([from, to]) = chain.last().and_then(|&end| edge_from(&unused, end)) {
                remove_edge(&mut unused, [from, to]);
                chain.push(to);
            }
            chain.reverse();
        }
        chains.push(chain);
    }
    Ok(chains)
}

/// The first vertex that has more than two neighbours.
fn first_branching_vertex(edges: &EdgeSet) -> Option<usize> {
    let mut neighbours = BTreeMap::<usize, usize>::new();
    for &[from, _] in edges {
        *neighbours.entry(from).or_default() += 1;
    }
    neighbours.into_iter().find(|(_, count)| *count > 2).map(|(vertex, _)| vertex)
}

fn edge_from(edges: &EdgeSet, vertex: usize) -> Option<[usize; 2]> {
    edges.range([vertex, 0]..[vertex + 1, 0]).next().copied()
}

/// Removes an edge, and returns whether it was present.
fn remove_edge(edges: &mut EdgeSet, [from, to]: [usize; 2]) -> bool {
    edges.remove(&[to, from]);
    edges.remove(&[from, to])
}
