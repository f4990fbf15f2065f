//! The memory and the cores that Linux's control groups allow. `root` is `/`, or a made-up tree in tests.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The folder of each group that may limit this process, and whether it is of version 2.
fn groups(controller: &str, root: &Path) -> Vec<(PathBuf, bool)> {
    let mut found = Vec::new();
    for line in read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, group] = Vec::from_iter(line.splitn(3, ':'))[..] else { continue };
        let is_second = controllers.is_empty();
        if is_second || controllers.split(',').any(|name| name == controller) {
            let mount = root.join("sys/fs/cgroup").join(if is_second { "" } else { controller });
            let levels = Path::new(group.trim_start_matches('/')).ancestors();
            found.extend(levels.map(|level| (mount.join(level), is_second)));
        }
    }
    found
}

/// The two numbers that these files hold together. None if a file is absent, or says "max" or -1.
fn pair(folder: &Path, names: &[&str]) -> Option<[u64; 2]> {
    let texts: Option<Vec<_>> = names.iter().map(|name| read_to_string(folder.join(name)).ok()).collect();
    let numbers: Option<Vec<_>> = texts?.join(" ").split_whitespace().map(|word| word.parse().ok()).collect();
    numbers?.try_into().ok()
}

/// The bytes left under each group. The cache of files counts as free, since the system reclaims it.
pub fn room(root: &Path) -> Vec<u64> {
    let left = |(folder, is_second): (PathBuf, bool)| {
        let (names, caches) = if is_second {
            (["memory.max", "memory.current"], ["active_file", "inactive_file"])
        } else {
            (["memory.limit_in_bytes", "memory.usage_in_bytes"], ["total_active_file", "total_inactive_file"])
        };
        let [limit, usage] = pair(&folder, &names)?;
        let stats = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let rows =
            stats.lines().filter_map(|line| line.split_once(' ')).filter(|row| caches.contains(&row.0));
        let cache = rows.filter_map(|row| row.1.parse().ok()).fold(0, u64::saturating_add);
        Some(limit.saturating_sub(usage.saturating_sub(cache)))
    };
    groups("memory", root).into_iter().filter_map(left).collect()
}

/// The cores, rounded up, whose time each group allows.
pub fn cores(root: &Path) -> Vec<u64> {
    let allowed = |(folder, is_second): (PathBuf, bool)| {
        let names: &[_] = if is_second { &["cpu.max"] } else { &["cpu.cfs_quota_us", "cpu.cfs_period_us"] };
        let [quota, period] = pair(&folder, names)?;
        (quota > 0 && period > 0).then(|| quota.div_ceil(period))
    };
    groups("cpu", root).into_iter().filter_map(allowed).collect()
}
