//! The memory limit of a container or a batch job, which Linux keeps in a control group.

use std::fs;
use std::path::Path;

/// Where one version of control groups keeps its figures, which are in bytes.
struct Layout {
    /// The name of the hierarchy in `/proc/self/cgroup`.
    controller: &'static str,
    mount: &'static str,
    limit_file: &'static str,
    /// The key in `memory.stat` for what the group's processes hold. It leaves out cached files,
    /// which the kernel drops before it kills a process.
    usage_key: &'static str,
}

const VERSION_1: Layout = Layout {
    controller: "memory",
    mount: "sys/fs/cgroup/memory",
    limit_file: "memory.limit_in_bytes",
    usage_key: "total_rss",
};

const VERSION_2: Layout =
    Layout { controller: "", mount: "sys/fs/cgroup", limit_file: "memory.max", usage_key: "anon" };

/// For no limit, version 1 gives a number above this. Version 2 gives `max`.
const UNLIMITED: u64 = 1 << 62;

/// The bytes that are left under the tightest limit on this process, if there is any.
pub(crate) fn free_memory() -> Option<u64> {
    free_memory_under(Path::new("/"))
}

fn free_memory_under(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    [VERSION_1, VERSION_2].iter().filter_map(|layout| layout.free_memory(root, &memberships)).min()
}

impl Layout {
    /// The limits of all enclosing groups hold too. A container may see only its own group, at the top
    /// of the mount, so folders that are missing are passed over.
    fn free_memory(&self, root: &Path, memberships: &str) -> Option<u64> {
        let (mount, group) = (root.join(self.mount), self.group(memberships)?);
        group.ancestors().filter_map(|group| self.free_memory_in(&mount.join(group))).min()
    }

    /// The path of this process's group below the mount, from lines of `number:controllers:/path`.
    fn group<'a>(&self, memberships: &'a str) -> Option<&'a Path> {
        memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|name| name == self.controller).then_some(Path::new(path))
        })
    }

    fn free_memory_in(&self, folder: &Path) -> Option<u64> {
        let limit = fs::read_to_string(folder.join(self.limit_file)).ok()?;
        let limit: u64 = limit.trim().parse().ok().filter(|&limit| limit < UNLIMITED)?;
        Some(limit.saturating_sub(self.usage_in(folder).unwrap_or(0)))
    }

    fn usage_in(&self, folder: &Path) -> Option<u64> {
        let statistics = fs::read_to_string(folder.join("memory.stat")).ok()?;
        let mut entries = statistics.lines().filter_map(|line| line.split_once(' '));
        entries.find(|&(key, _)| key == self.usage_key)?.1.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The free memory on a system with these memberships, and these files under `/sys/fs/cgroup`.
    fn free_memory_with(memberships: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        };
        write("proc/self/cgroup", memberships);
        files.iter().for_each(|(path, text)| write(&format!("sys/fs/cgroup/{path}"), text));
        free_memory_under(root.path())
    }

    #[test]
    fn a_container_has_its_limit_less_what_its_processes_hold() {
        let files = [("memory.max", "9000"), ("memory.stat", "anon_thp 5\nanon 1000\nfile 7000")];
        assert_eq!(free_memory_with("0::/", &files), Some(8000));
        let files = [
            ("memory/memory.limit_in_bytes", "9000"),
            ("memory/memory.stat", "rss 5\ntotal_cache 7000\ntotal_rss 1000"),
        ];
        let memberships = "5:cpu,cpuacct:/other\n4:memory:/docker/3f2a\n0::/";
        assert_eq!(free_memory_with(memberships, &files), Some(8000));
    }

    #[test]
    fn the_tightest_enclosing_group_counts() {
        let files = [
            ("job/memory.max", "9000"),
            ("job/memory.stat", "anon 6000"),
            ("job/step/memory.max", "5000"),
            ("job/step/task/memory.max", "max"),
            ("other/memory.max", "10"),
        ];
        assert_eq!(free_memory_with("0::/job/step/task", &files), Some(3000));
    }

    #[test]
    fn no_limit_is_read_as_none() {
        assert_eq!(free_memory_with("0::/", &[("memory.max", "max")]), None);
        let files = [("memory/memory.limit_in_bytes", "9223372036854771712")];
        assert_eq!(free_memory_with("4:memory:/", &files), None);
        assert_eq!(free_memory_with("nonsense", &[]), None);
    }
}
