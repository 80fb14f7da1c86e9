//! Binds the back of a card, or a lining, where its front is bound.

use super::Link;
use crate::geometry::weld::Weld;
use crate::geometry::{MeshRef, vertex_normals};

/// With `closes_seams`, the two sides of a cut follow one place too, unless they face each other as lips do.
pub fn follow_fronts(mesh: &MeshRef, links: Vec<Link>, closes_seams: bool) -> Vec<Link> {
    let weld = Weld::new(mesh);
    if weld.twins().is_empty() {
        return links;
    }
    let normals = vertex_normals(&mesh.topology, mesh.points);
    let mut by_vertex = vec![None; mesh.points.len()];
    links.into_iter().for_each(|link| by_vertex[link.vertex as usize] = Some(link));
    for family in weld.families() {
        let leader = family[0].leader;
        let agrees = |follower: u32| normals[follower as usize].dot(normals[leader as usize]) > 0.0;
        let followers = family.iter().filter(|twin| twin.is_back || closes_seams && agrees(twin.follower));
        let members = [leader].into_iter().chain(followers.map(|twin| twin.follower));
        // Of a flat card, the side that found a place is the front.
        if let Some(found) = members.clone().find_map(|vertex| by_vertex[vertex as usize]) {
            members.for_each(|vertex| by_vertex[vertex as usize] = Some(found.for_vertex(vertex)));
        }
    }
    by_vertex.into_iter().flatten().collect()
}
