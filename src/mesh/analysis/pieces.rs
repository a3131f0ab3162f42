//! The connected shells of a mesh.

use crate::mesh::FractalMesh;

/// Sets of numbers that can be joined.
pub(crate) struct UnionFind(Vec<u32>);

impl UnionFind {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The least member of `member`'s group.
    pub(crate) fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    pub(crate) fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.root(one), self.root(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shell {
    /// One of its vertices, which also names it.
    pub(crate) vertex: u32,
    /// Negative for the wall of a cavity.
    pub(crate) volume: f64,
}

pub(crate) struct Shells {
    /// The largest solid first, and the largest cavity last.
    pub(crate) all: Vec<Shell>,
    groups: UnionFind,
}

impl Shells {
    pub(crate) fn of(mesh: &FractalMesh) -> Self {
        let mut groups = UnionFind::new(mesh.positions.len());
        for &[a, b, c] in mesh.triangles() {
            groups.join(a, b);
            groups.join(a, c);
        }
        let mut volumes = vec![None; mesh.positions.len()];
        for &triangle in mesh.triangles() {
            let root = groups.root(triangle[0]);
            let origin = glam::Vec3::from(mesh.positions[root as usize]);
            let [a, b, c] = mesh.corners(triangle).map(|corner| (corner - origin).as_dvec3());
            *volumes[root as usize].get_or_insert(0.0) += a.dot(b.cross(c)) / 6.0;
        }
        let mut all: Vec<_> = (0..)
            .zip(volumes)
            .filter_map(|(vertex, volume)| Some(Shell { vertex, volume: volume? }))
            .collect();
        all.sort_by(|one, other| other.volume.total_cmp(&one.volume));
        Self { all, groups }
    }

    /// The [`Shell::vertex`] of the shell that `vertex` is in.
    pub(crate) fn name_of(&mut self, vertex: u32) -> u32 {
        self.groups.root(vertex)
    }

    /// `mesh` with only the shells that are left in [`all`](Self::all).
    pub(crate) fn keep(&mut self, mesh: &FractalMesh) -> FractalMesh {
        let mut is_kept = vec![false; mesh.positions.len()];
        self.all.iter().for_each(|shell| is_kept[shell.vertex as usize] = true);
        let kept = mesh.triangles().iter().filter(|triangle| is_kept[self.groups.root(triangle[0]) as usize]);
        mesh.with_triangles(kept.flatten().copied().collect())
    }
}
