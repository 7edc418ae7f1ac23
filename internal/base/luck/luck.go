// Package luck is the draw that decides whether a link loses a packet.
package luck

import "math/bits"

// A Chance is a probability in 31 bits, so that certainty fits.
type Chance uint32

const chanceBits = 31

// ChanceOf rounds a probability.
func ChanceOf(p float64) Chance { return Chance(p*(1<<chanceBits) + 0.5) }

// Meet is the draw where two random keys meet. It needs one multiplication only, because both are mixed already.
func Meet(a, b uint64) Chance {
	const oddConstant = 0xe7037ed1a0b428db
	x := a + b
	high, low := bits.Mul64(x, x^oddConstant)
	return Chance((high ^ low) >> (64 - chanceBits))
}

// A Link is a key, and the chance that it loses a packet.
type Link struct {
	Key  uint64
	Loss Chance
}

// Loses reports whether the link loses the packet with that key.
func (l Link) Loses(fate uint64) bool { return Meet(l.Key, fate) < l.Loss }

// Losses has a bit for each of up to 64 links that loses the packet, the first link's lowest.
func Losses(links []Link, fate uint64) (lost uint64) {
	for i := len(links) - 1; i >= 0; i-- {
		lost = lost<<1 | uint64((Meet(links[i].Key, fate)-links[i].Loss)>>chanceBits)
	}
	return lost
}
