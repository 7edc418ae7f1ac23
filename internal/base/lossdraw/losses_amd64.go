//go:build !purego

package lossdraw

import "golang.org/x/sys/cpu"

// Losses sets the bit of each link from one up to another that loses a packet, and clears those of the rest.
// Other bits in their words mean nothing afterwards.
func (l *Links) Losses(lost []uint64, first, end int, packet uint64) {
	if !cpu.X86.HasAVX2 {
		l.portableLosses(lost, first, end, packet)
		return
	}
	_ = l.keys[end-1]
	_ = lost[(end-1)/wordBits]
	vectorLosses(&lost[0], &l.keys[0], &l.chances[0], first/lanes, (end+lanes-1)/lanes, packet)
}

//go:noescape
func vectorLosses(lost *uint64, keys *uint32, chances *Chance, firstVector, endVector int, packet uint64)
