//! The method: both sides take turns on a cycle of different frames, and each frame keeps its best.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use ferrig::Cpu;
use ferrig::geometry::{Mesh, Point};
use ferrig::node::MemoryNode;

/// The number of different frames in a cycle.
pub const FRAMES: usize = 4;

const LEAST_ROUNDS: usize = 3;
const LEAST_TIME: Duration = Duration::from_millis(1500);

pub struct Setup {
    pub cpu: Arc<Cpu>,
}

/// Milliseconds a frame.
#[derive(Clone, Copy)]
pub struct Timing {
    pub ours_ms: f64,
    pub peer: Option<(&'static str, f64)>,
}

impl Timing {
    /// Each side's better time.
    pub fn best_with(self, other: Self) -> Self {
        let peer = self.peer.zip(other.peer).map(|((name, first), (_, second))| (name, first.min(second)));
        Self { ours_ms: self.ours_ms.min(other.ours_ms), peer }
    }

    /// A row with no peer.
    pub fn alone(ours: Side) -> Result<Self> {
        let [ours_ms] = race([ours])?;
        Ok(Self { ours_ms, peer: None })
    }
}

/// The error of a row that cannot run on this machine, with the reason. The other rows still run.
#[derive(Debug)]
pub struct Skipped(pub String);

impl fmt::Display for Skipped {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Skipped {}

/// A third-party file, which is kept outside the repository. Without it the row is skipped.
pub fn data(name: &str) -> Result<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    let path = std::env::var_os("FERRIG_TEST_DATA").map_or_else(beside, PathBuf::from).join(name);
    ensure!(path.exists(), Skipped(format!("there is no {name}; set FERRIG_TEST_DATA to its folder")));
    Ok(path)
}

pub fn data_mesh(name: &str) -> Result<Mesh> {
    ferrig_cli::formats::read_mesh(&data(name)?)
}

/// Gives each worker a processor of its own, since a virtual machine's scheduler often puts two
/// workers on one. The plugin never does this.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn pin_workers(cpu: &Cpu) {
    type Mask = [u64; 16];
    unsafe extern "C" {
        fn sched_getaffinity(thread: i32, size: usize, mask: &mut Mask) -> i32;
        fn sched_setaffinity(thread: i32, size: usize, mask: &Mask) -> i32;
    }
    let Some(pool) = cpu.pool_for(f64::INFINITY) else { return };
    pool.broadcast(|worker| {
        let (mut allowed, mut own) = (Mask::default(), Mask::default());
        // SAFETY: here and below, the size is the mask's own, and thread 0 is the caller.
        unsafe { sched_getaffinity(0, size_of::<Mask>(), &mut allowed) };
        let mut processors = (0..64 * allowed.len()).filter(|at| allowed[at / 64] >> (at % 64) & 1 == 1);
        if let Some(at) = processors.nth(worker.index()) {
            own[at / 64] = 1 << (at % 64);
            // SAFETY: as above.
            unsafe { sched_setaffinity(0, size_of::<Mask>(), &own) };
        }
    });
}

impl Setup {
    pub fn new(threads: usize) -> Self {
        let cpu = Cpu::new(threads);
        #[cfg(target_os = "linux")]
        pin_workers(&cpu);
        Self { cpu: Arc::new(cpu) }
    }

    pub fn node(&self, type_name: &str) -> Result<MemoryNode> {
        let mut node = MemoryNode::new(type_name)?;
        node.cpu = self.cpu.clone();
        Ok(node)
    }
}

pub fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// Each side prepares a frame, and returns how long the work itself took.
pub type Side<'a> = &'a mut dyn FnMut(usize) -> Result<Duration>;

/// For each side, the mean over the frames of the best time, in milliseconds.
pub fn race<const N: usize>(mut sides: [Side; N]) -> Result<[f64; N]> {
    let mut best = [[Duration::MAX; FRAMES]; N];
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < LEAST_ROUNDS || start.elapsed() < LEAST_TIME {
        for (side, best) in sides.iter_mut().zip(&mut best) {
            for (frame, best) in best.iter_mut().enumerate() {
                *best = side(frame)?.min(*best);
            }
        }
        rounds += 1;
    }
    Ok(best.map(|times| 1e3 * times.iter().sum::<Duration>().as_secs_f64() / FRAMES as f64))
}

/// Sets a node's inputs for a frame.
pub type Animate<'a> = &'a dyn Fn(&mut MemoryNode, usize) -> Result<()>;

/// A deformer as Maya runs it: on a buffer that has just been filled with the mesh's points.
pub struct Deformation<'a> {
    node: MemoryNode,
    mesh: &'a Mesh,
    animate: Animate<'a>,
    rest: Vec<Point>,
    points: Vec<Point>,
}

impl<'a> Deformation<'a> {
    pub fn new(node: MemoryNode, mesh: &'a Mesh, animate: Animate<'a>) -> Self {
        Self { node, mesh, animate, rest: mesh.point_buffer(), points: mesh.point_buffer() }
    }

    pub fn frame(&mut self, frame: usize) -> Result<Duration> {
        (self.animate)(&mut self.node, frame)?;
        self.points.copy_from_slice(&self.rest);
        let start = Instant::now();
        let outcome = self.node.deform_buffer(self.mesh, &mut self.points);
        let time = start.elapsed();
        ensure!(outcome.warnings.is_empty(), "the node warned: {:?}", outcome.warnings);
        Ok(time)
    }

    /// A row with no peer.
    pub fn alone(mut self) -> Result<Timing> {
        Timing::alone(&mut |frame| self.frame(frame))
    }

    /// The result of the last frame.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// `agree` is given a point at rest, ours and the peer's.
    pub fn against(
        mut self,
        name: &'static str,
        mut peer: impl FnMut(usize, &mut [Point]),
        agree: impl Fn(Point, Point, Point) -> bool,
    ) -> Result<Timing> {
        let (rest, mut theirs) = (self.rest.clone(), self.rest.clone());
        for frame in 0..FRAMES {
            self.frame(frame)?;
            theirs.copy_from_slice(&rest);
            peer(frame, &mut theirs);
            let differing =
                (0..rest.len()).filter(|&at| !agree(rest[at], self.points[at], theirs[at])).count();
            ensure!(differing == 0, "{differing} points differ from those of {name} on frame {frame}");
        }
        let [ours_ms, peer_ms] = race([&mut |frame| self.frame(frame), &mut |frame| {
            theirs.copy_from_slice(&rest);
            Ok(timed(|| peer(frame, &mut theirs)))
        }])?;
        Ok(Timing { ours_ms, peer: Some((name, peer_ms)) })
    }
}

/// An `agree` for points that must be the same.
pub fn within(tolerance: f64) -> impl Fn(Point, Point, Point) -> bool {
    move |_, ours, theirs| ours.distance(theirs) <= tolerance
}
