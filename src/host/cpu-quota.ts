import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The whole cores that Linux's control groups allow this process, which Node 20 does not count. */
export function cpuQuota(root = '/'): number {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  let cores = Infinity;
  for (const line of read('proc/self/cgroup').split('\n')) {
    const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    const isVersion2 = controllers === '';
    if (!isVersion2 && !controllers?.split(',').includes('cpu')) continue;
    // Any group above may set the quota, and a container may see its own group as the top.
    for (const route = group.split('/'); route.length > 0; route.pop()) {
      const folder = join('sys/fs/cgroup', isVersion2 ? '' : 'cpu', ...route);
      const [quota, period] = isVersion2
        ? read(folder, 'cpu.max').split(' ')
        : [read(folder, 'cpu.cfs_quota_us'), read(folder, 'cpu.cfs_period_us')];
      const share = Number(quota) / Number(period);
      if (share > 0) cores = Math.min(cores, Math.ceil(share));
    }
  }
  return cores;
}
