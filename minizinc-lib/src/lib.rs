//! Lacuna's MiniZinc library, embedded.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! `portable/` defines Lacuna's own constraints for any solver, through decompositions.
//! `lacuna/` hands constraints over to Lacuna. The installed library is the second laid over the first.

use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};

static PORTABLE: Dir = include_dir!("$CARGO_MANIFEST_DIR/portable");
static NATIVE: Dir = include_dir!("$CARGO_MANIFEST_DIR/lacuna");

/// A file that every version of the library has.
pub const MARKER: &str = "lacuna.mzn";

/// The path and the contents of each file to install. The portable ones also get a folder to
/// themselves.
pub fn files() -> impl Iterator<Item = (PathBuf, &'static [u8])> {
    let inherited = PORTABLE.files().filter(|file| !NATIVE.contains(file.path()));
    let library =
        inherited.chain(all_files(&NATIVE)).map(|file| (file.path().to_owned(), file.contents()));
    library.chain(
        PORTABLE.files().map(|file| (Path::new("portable").join(file.path()), file.contents())),
    )
}

fn all_files(folder: &'static Dir) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(all_files)).collect()
}
