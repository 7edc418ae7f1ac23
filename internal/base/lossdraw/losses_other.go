//go:build !amd64 || purego

package lossdraw

// Losses sets the bit of each link from one up to another that loses a packet, and clears those of the rest.
// Other bits in their words mean nothing afterwards.
func (l *Links) Losses(lost []uint64, first, end int, packet uint64) {
	l.portableLosses(lost, first, end, packet)
}
