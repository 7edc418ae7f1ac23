//go:build !amd64 || purego

package lossdraw

// Losses has a bit for each of 1 to 64 links that loses a packet, the first link's lowest.
// The bits beyond the count mean nothing.
func (l *Links) Losses(first, count int, packet uint64) uint64 {
	return l.portableLosses(first, count, packet)
}
