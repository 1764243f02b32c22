//! Reading the sky130 library, beside OpenSTA.

use crate::measure::{median_seconds, peak_megabytes, shown, verdict};
use std::io::Read;
use std::process::Command;

pub fn run() {
    let Some(packed) = crate::data("liberty/sky130hd_tt.lib.gz") else { return };
    let (mut text, folder) = (String::new(), env!("CARGO_TARGET_TMPDIR"));
    flate2::read::GzDecoder::new(&packed[..]).read_to_string(&mut text).expect("gzipped text");
    let path = format!("{folder}/sky130.lib");
    std::fs::write(&path, &text).expect("a writable folder");
    let sta = |script: &str| {
        std::fs::write(format!("{folder}/read.tcl"), script).expect("a writable folder");
        median_seconds(|| {
            assert!(
                Command::new("sta")
                    .args(["-no_splash", "-exit", "read.tcl"])
                    .current_dir(folder)
                    .output()
                    .expect("sta")
                    .status
                    .success()
            )
        })
    };
    let theirs = sta("read_liberty sky130.lib\nexit\n") - sta("exit\n");
    let ours = median_seconds(|| {
        crate::internals::read_library(&std::fs::read(&path).expect("just written"))
    });
    println!(
        "\nsky130, read and fitted: {}; read by sta, less its start-up: {} (target: as fast: {})",
        shown(ours),
        shown(theirs),
        verdict(ours <= theirs)
    );

    let (first, last) = (text.find("cell (").expect("a cell"), text.rfind('}').expect("a library"));
    let copies: String = (0..10)
        .map(|copy| text[first..last].replace("sky130_fd_sc_hd__", &format!("copy{copy}__")))
        .collect();
    for text in [text.clone(), format!("{}{copies}}}", &text[..first])] {
        let (megabytes, read) =
            (text.len() as f64 / 1e6, || crate::internals::read_library(text.as_bytes()));
        let (time, ratio) = (median_seconds(read), 1.0 + peak_megabytes(read) / megabytes);
        println!(
            "{megabytes:5.0} MB, {:4} cells: {:>9}, {:.1} ms for each MB; memory {ratio:.1} times the text, with the text (target 5: {})",
            read(),
            shown(time),
            1e3 * time / megabytes,
            verdict(ratio < 5.0)
        );
    }
}
