//go:build !purego

package lossdraw

import "golang.org/x/sys/cpu"

// Losses has a bit for each of 1 to 64 links that loses a packet, the first link's lowest.
// The bits beyond the count mean nothing.
func (l *Links) Losses(first, count int, packet uint64) uint64 {
	if !cpu.X86.HasAVX2 {
		return l.portableLosses(first, count, packet)
	}
	return vectorLosses(&l.keys[first], &l.chances[first], count, packet)
}

//go:noescape
func vectorLosses(keys *uint32, chances *Chance, count int, packet uint64) uint64
