//! How much memory the system would let this process have.

#![allow(unsafe_code)]

use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Left for the small allocations that nobody asks about.
const MARGIN: usize = 4 << 20;

/// The default limit of a step, and the memory that this process may yet touch.
pub(crate) fn default_limit_and_free() -> (usize, usize) {
    static GROUP: OnceLock<Option<Group>> = OnceLock::new();
    let find = || {
        let membership = read_to_string("/proc/self/cgroup").ok()?;
        Group::tightest(Path::new("/sys/fs/cgroup"), &membership)
    };
    let Some([pages, page]) = physical_pages() else { return (usize::MAX, usize::MAX) };
    let (physical, own) = (pages.saturating_mul(page), own_bytes().map_or(0, |own| own.anonymous));
    let (all, used) = match GROUP.get_or_init(find) {
        Some(group) if group.limit < physical => (group.limit, group.used().unwrap_or(own)),
        _ => (physical, own),
    };
    (all / 4 * 3, all.saturating_sub(used).saturating_sub(MARGIN))
}

/// The bytes that this process may yet map, under `ulimit -v` and `ulimit -d`.
pub(crate) fn free_addresses() -> usize {
    #[cfg(target_os = "linux")]
    {
        let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            // SAFETY: the pointer is to a live `rlimit`, which a failed call leaves as it is.
            unsafe { libc::getrlimit(resource, &mut limit) };
            usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
        });
        if limits != [usize::MAX; 2] {
            let used = own_bytes().map_or([0; 2], |own| [own.mapped, own.data]);
            let [mapped, data] = [0, 1].map(|k| limits[k].saturating_sub(used[k]));
            return mapped.min(data).saturating_sub(MARGIN);
        }
    }
    usize::MAX
}

/// The number of pages, and their size.
pub(crate) fn physical_pages() -> Option<[usize; 2]> {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        // SAFETY: `sysconf` has no preconditions.
        let sizes = unsafe { [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|n| libc::sysconf(n)) };
        if let [Ok(pages), Ok(page)] = sizes.map(usize::try_from) {
            return Some([pages, page]);
        }
    }
    None
}

#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
struct Own {
    mapped: usize,
    data: usize,
    /// Resident, and not backed by a file.
    anonymous: usize,
}

fn own_bytes() -> Option<Own> {
    let (text, [_, page]) = (read_to_string("/proc/self/statm").ok()?, physical_pages()?);
    let field = |k: usize| text.split(' ').nth(k)?.parse::<usize>().ok()?.checked_mul(page);
    let anonymous = field(1)?.saturating_sub(field(2)?);
    Some(Own { mapped: field(0)?, data: field(5)?, anonymous })
}

/// A control group that limits memory.
struct Group {
    folder: PathBuf,
    limit: usize,
}

impl Group {
    /// Of the groups that `membership` lists and those above them, in either version's layout. In a
    /// container the listed folders may not exist, and the limit is then the root's.
    fn tightest(root: &Path, membership: &str) -> Option<Self> {
        let mut groups = Vec::new();
        for line in membership.lines() {
            let (mount, file, path) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
                [_, "", path] => (root.to_owned(), "memory.max", path),
                [_, controllers, path] if controllers.split(',').any(|name| name == "memory") => {
                    (root.join("memory"), "memory.limit_in_bytes", path)
                }
                _ => continue,
            };
            for path in Path::new(path.trim_start_matches('/')).ancestors() {
                let folder = mount.join(path);
                let text = read_to_string(folder.join(file)).unwrap_or_default();
                groups.extend(text.trim().parse().map(|limit| Self { folder, limit }));
            }
        }
        groups.into_iter().min_by_key(|group| group.limit)
    }

    /// What its processes hold, without the cache of files, which gives way.
    fn used(&self) -> Option<usize> {
        let text = read_to_string(self.folder.join("memory.stat")).ok()?;
        let amount = |line: &str| {
            line.strip_prefix("anon ").or_else(|| line.strip_prefix("total_rss "))?.parse().ok()
        };
        text.lines().find_map(amount)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tightest(files: &[(&str, &str)], membership: &str) -> Option<(usize, Option<usize>)> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        Group::tightest(root.path(), membership).map(|group| (group.limit, group.used()))
    }

    #[test]
    fn the_tightest_group_above_the_process_counts() {
        let files = [
            ("jobs/memory.max", "5000\n"),
            ("jobs/memory.stat", "anon 1200\nfile 3000\nanon_thp 7\n"),
            ("jobs/one/memory.max", "max\n"),
            ("jobs/one/step/memory.max", "9000\n"),
            ("other/memory.max", "10\n"),
        ];
        assert_eq!(tightest(&files, "0::/jobs/one/step\n"), Some((5000, Some(1200))));
        assert_eq!(tightest(&files, "0::/\n"), None);
    }

    #[test]
    fn a_container_of_the_first_version_has_its_limit_at_the_root() {
        let files = [
            ("memory/memory.limit_in_bytes", "4096\n"),
            ("memory/memory.stat", "cache 5\nrss 6\ntotal_rss 7\n"),
        ];
        let membership = "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n";
        assert_eq!(tightest(&files, membership), Some((4096, Some(7))));
    }
}
