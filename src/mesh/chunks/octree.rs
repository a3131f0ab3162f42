//! Where chunks lie, and which of them are split.

use glam::{DVec3, I64Vec3, IVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Bounds;

/// The cells along a chunk's side. Each level has some 190 chunks at the least, and with more cells, those of a
/// porous set would fill the memory before the finest level is reached. Fewer would make too many entities.
pub(super) const CELLS: i32 = 20;
/// The fewest steps of a type of number in the finest cell.
const STEPS_IN_F32: f64 = 32.0;
const STEPS_IN_F64: f64 = 8192.0;

/// A cube of the lattice. Level 0 is the finest, and each next one is twice as large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub(super) level: u32,
    index: [i64; 3],
}

/// The ways in which a chunk has a finer neighbour, across a face or an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Seams(u32);

/// Its cells are powers of two, so that each chunk works out the very same place for a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lattice {
    /// The side of the finest cells.
    cell: f64,
    pub(super) needs_f64: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Octree {
    pub(super) lattice: Lattice,
    /// Nodes that lie outside these are left out.
    bounds: Bounds,
    top: u32,
    pub(super) splits: FxHashSet<Node>,
}

/// The points of a cube of this side, from `low` along each axis.
pub(super) fn cube(low: i32, side: i32) -> impl Iterator<Item = IVec3> + Clone {
    (0..side.pow(3)).map(move |n| IVec3::new(n % side, n / side % side, n / side / side) + low)
}

impl Node {
    #[inline]
    fn at(level: u32, index: I64Vec3) -> Self {
        Self { level, index: index.into() }
    }

    #[inline]
    fn beside(self, way: IVec3) -> Self {
        Self::at(self.level, I64Vec3::from(self.index) + way.as_i64vec3())
    }

    #[inline]
    fn parent(self) -> Self {
        Self::at(self.level + 1, I64Vec3::from(self.index) >> 1)
    }

    #[inline]
    fn first_child(self) -> Self {
        Self::at(self.level - 1, 2 * I64Vec3::from(self.index))
    }
}

impl Seams {
    #[inline]
    fn bit(way: IVec3) -> u32 {
        1 << (way + 1).dot(IVec3::new(1, 3, 9))
    }

    #[inline]
    pub(super) fn has(self, way: IVec3) -> bool {
        self.0 & Self::bit(way) != 0
    }

    pub(super) fn ways(self) -> impl Iterator<Item = IVec3> {
        cube(-1, 3).filter(move |&way| self.has(way))
    }
}

impl Lattice {
    pub(super) fn new(bounds: Bounds, finest: u32) -> Self {
        let asked = bounds.size().max_element() / f64::from(finest);
        let cell =
            2f64.powi(asked.max(2.0 * STEPS_IN_F64 * f64::EPSILON * bounds.reach()).log2().floor() as i32);
        Self { cell, needs_f64: Self::is_too_fine_for_f32(cell, bounds) }
    }

    pub(super) fn is_too_fine_for_f32(cell: f64, bounds: Bounds) -> bool {
        cell < STEPS_IN_F32 * f64::from(f32::EPSILON) * bounds.reach()
    }

    #[inline]
    pub(super) fn side(self, level: u32) -> f64 {
        f64::from(CELLS) * self.cell * (1u64 << level) as f64
    }

    /// Half a cell off the axes, on which many sets have sheets and spikes of no thickness.
    #[inline]
    pub(super) fn bounds(self, node: Node) -> Bounds {
        let side = self.side(node.level);
        let low = I64Vec3::from(node.index).as_dvec3() * side + self.cell / 2.0;
        Bounds::new(low, low + side)
    }
}

impl Octree {
    pub(super) fn new(lattice: Lattice, bounds: Bounds) -> Self {
        // With a margin for rounding, so that every sample on the outside of the tree is outside the solid.
        let bounds = bounds.grown(DVec3::splat(lattice.cell));
        let top = (bounds.size().max_element() / lattice.side(0)).log2().ceil() as u32;
        Self { lattice, bounds, top, splits: FxHashSet::default() }
    }

    /// With the splits of `earlier` that it still has.
    pub(super) fn like(mut self, earlier: &Self) -> Self {
        if (self.bounds, self.top) == (earlier.bounds, earlier.top) {
            self.splits.clone_from(&earlier.splits);
        } else {
            let kept: Vec<_> = earlier.splits.iter().filter(|node| node.level <= self.top).collect();
            kept.into_iter().for_each(|&node| _ = self.split(node, &mut Vec::new()));
        }
        self
    }

    fn has(&self, node: Node) -> bool {
        self.lattice.bounds(node).overlaps(self.bounds)
    }

    fn children(&self, node: Node) -> impl Iterator<Item = Node> {
        cube(0, 2).map(move |way| node.first_child().beside(way)).filter(|&child| self.has(child))
    }

    pub(super) fn leaves(&self) -> Vec<Node> {
        let corner = (self.bounds.min / self.lattice.side(self.top)).floor().as_i64vec3();
        let roots =
            cube(-1, 3).map(|way| Node::at(self.top, corner).beside(way)).filter(|&root| self.has(root));
        let children = self.splits.iter().flat_map(|&node| self.children(node));
        roots.chain(children).filter(|node| !self.splits.contains(node)).collect()
    }

    /// Of every node that has any.
    pub(super) fn seams(&self) -> FxHashMap<Node, Seams> {
        let (ways, mut all) =
            (Vec::from_iter(cube(-1, 3).filter(|way| way.length_squared() < 3)), FxHashMap::default());
        for (split, &way) in self.splits.iter().flat_map(|split| ways.iter().map(move |way| (split, way))) {
            all.entry(split.beside(-way)).or_insert(Seams(0)).0 |= Seams::bit(way);
        }
        all
    }

    /// Splits `node`, and first any coarser nodes round it. Adds their children to `new`, and returns how many
    /// were split.
    pub(super) fn split(&mut self, node: Node, new: &mut Vec<Node>) -> usize {
        if !self.has(node) || !self.splits.insert(node) {
            return 0;
        }
        new.extend(self.children(node));
        let neighbours =
            cube(-1, 3).map(|way| node.beside(way)).filter(|&it| it.level < self.top && self.has(it));
        let parents: Vec<_> = neighbours.map(Node::parent).collect();
        1 + parents.into_iter().map(|parent| self.split(parent, new)).sum::<usize>()
    }

    /// Makes `node` a leaf again, unless a chunk in it or beside it would then be two levels finer.
    pub(super) fn merge(&mut self, node: Node) -> bool {
        cube(-1, 4).all(|way| !self.splits.contains(&node.first_child().beside(way)))
            && self.splits.remove(&node)
    }
}
