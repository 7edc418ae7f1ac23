package membudget

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// DefaultRunBytes is the most that a run may take for its open losses, unless its config sets memory_limit.
const DefaultRunBytes = 1 << 30

// MachineBytes returns the memory that runs may share: three quarters of the machine's, or of its cgroup's.
func MachineBytes() int64 {
	least := uint64(math.MaxInt64)
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := provider(); err == nil && bytes > 0 {
			least = min(least, bytes)
		}
	}
	return int64(least / 4 * 3)
}
