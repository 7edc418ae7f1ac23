// Package lossdraw is the draw that decides whether a link loses a packet. It depends on two random keys alone,
// the link's and the packet's, and works in 32 bits, so that a processor can draw for eight links at once.
package lossdraw

// A Chance is a probability in 31 bits, so that certainty fits.
type Chance uint32

const (
	chanceBits = 31
	// Odd constants whose products mix well. losses_amd64.s has them too.
	firstMix  = 0x7feb352d
	secondMix = 0x846ca68b
)

// ChanceOf rounds a probability.
func ChanceOf(p float64) Chance { return Chance(p*(1<<chanceBits) + 0.5) }

// Draw is uniform, and the same for the same two keys. The link loses the packet if it is below the link's Chance.
func Draw(link uint32, packet uint64) Chance {
	x := (link + uint32(packet)) * firstMix
	x ^= x>>16 ^ uint32(packet>>32)
	return Chance(x * secondMix >> 1)
}

// Links are the keys of many links, and their chances of loss.
type Links struct {
	keys    []uint32
	chances []Chance
}

// lanes is how many links one vector holds. The lists have so many to spare, for the last vector.
const lanes = 8

const wordBits = 64

// NewLinks returns links that lose nothing.
func NewLinks(count int) Links {
	return Links{keys: make([]uint32, count+lanes), chances: make([]Chance, count+lanes)}
}

// Set gives a link its key and its chance.
func (l *Links) Set(link int, key uint32, loss Chance) {
	l.keys[link] = key
	l.chances[link] = loss
}

// portableLosses is Losses for any processor.
func (l *Links) portableLosses(lost []uint64, first, end int, packet uint64) {
	clear(lost[first/wordBits : (end-1)/wordBits+1])
	for link := uint(first); link < uint(end); link++ {
		lost[link/wordBits] |= uint64((Draw(l.keys[link], packet)-l.chances[link])>>chanceBits) << (link % wordBits)
	}
}
