//! The JSON keys that scripts depend on. Add to them, and never take from them.

use crate::program::Folder;

const MODEL: &str = "area closed triangles vertices volume";
const ORBIT: &str = "displacement escaped length magnitude points sinuosity";

#[test]
fn each_command_reports_its_keys() {
    let folder = Folder::new();
    let mesh = format!("{MODEL} bounds seconds simd");
    let print = "cavities dropped_pieces error faulty_triangles filled_voids pieces sealed_cavities size_mm sole_mm2 \
        stands thin_mm thin_share thinnest_wall_mm undrained_cavities";
    for (line, keys) in [
        ("mesh --resolution 8 -o a.ply", &*mesh),
        (
            "mesh --resolution 16 --triangles 99 --lods 2 -o a.glb",
            &format!("{mesh} dropped_pieces error lods"),
        ),
        ("mesh --resolution 16 --print --dry-run", &format!("{mesh} {print}")),
        ("convert a.ply -o a.stl", MODEL),
        ("render --size 8x8 -o a.png", "pixels_per_second precision samples seconds"),
        ("plane --size 8x8 -o a.png", "inside_fraction precision seconds"),
        ("plane --size 8x8 -o a.stl", &format!("{MODEL} seconds")),
        ("animate tumble --frames 2 --size 8x8 -o f/#.png", "seconds skipped written"),
        ("encode f -o a.gif", "fps frames seconds"),
        ("dimension --sizes 0.4,0.2", "counts dimension error seconds sizes slopes too_coarse"),
        ("orbit --at 0", ORBIT),
        ("orbit --at 0 --to 1", ORBIT),
        ("histogram --lattice 4", "displacement length magnitude seconds sinuosity"),
        ("explore --count 1 -o finds", "finds sheet"),
        ("scene -o a.ron", "fractals tracks"),
        ("list presets", "names"),
    ] {
        let (report, mut keys): (_, Vec<_>) = (folder.json(line), keys.split(' ').collect());
        keys.sort_unstable();
        assert_eq!(report.as_object().unwrap().keys().collect::<Vec<_>>(), keys, "{line}");
    }
}
