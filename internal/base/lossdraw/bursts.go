package lossdraw

import "math"

// Split returns the i-th key under another. It is SplitMix64 seeded with that.
func Split(key, i uint64) uint64 {
	const (
		gamma     = 0x9e3779b97f4a7c15
		firstMix  = 0xbf58476d1ce4e5b9
		secondMix = 0x94d049bb133111eb
	)
	x := key + (i+1)*gamma
	x = (x ^ x>>30) * firstMix
	x = (x ^ x>>27) * secondMix
	return x ^ x>>31
}

// Float returns a key's own draw, uniform in [0, 1).
func Float(key uint64) float64 {
	const mantissaBits = 53
	return float64(key>>(64-mantissaBits)) / (1 << mantissaBits)
}

// Bursts are Gilbert-Elliott loss: a two-state Markov chain over slots that loses everything while bad and nothing
// while good. The chain is drawn a spell at a time, so it can say how long it stays as it is. Any slot can be asked
// for, in any order, so it is the same whatever traffic meets it.
type Bursts struct {
	key             uint64
	loss            float64
	logGood, logBad float64 // of the chance that such a spell lasts for one more slot
	blockSlots      int64

	// The spell that was last asked for, which may reach beyond its block.
	spell    Spell
	block    int64
	blockKey uint64
	index    uint64 // in the block, from 1
}

// A Spell is a run of slots in one state, without the one at Until.
type Spell struct {
	From, Until int64
	IsBad       bool
}

// blockBursts is how many bursts there are, on average, before the chain starts afresh. That bounds the search for
// a far slot. It keeps the rate of loss, and shortens the mean burst by less than that share of the loss.
const blockBursts = 256

// mostSlots is more than a run has nanoseconds.
const mostSlots = 1 << 53

// NewBursts returns nil if the losses are independent, as they are with a mean length of 0.
func NewBursts(key uint64, loss, meanSlots float64) *Bursts {
	if meanSlots == 0 || loss == 0 || loss == 1 {
		return nil
	}
	const name = 0x6275727374 // sets these draws apart from others under the key
	leave := 1 / meanSlots
	enter := min(loss*leave/(1-loss), 1)
	return &Bursts{
		key:        Split(key, name),
		loss:       loss,
		logGood:    math.Log1p(-enter),
		logBad:     math.Log1p(-leave),
		blockSlots: int64(min(blockBursts*meanSlots/loss, mostSlots)),
		block:      -1,
	}
}

// SpellAt returns one that holds a slot. Its neighbours may be in the same state.
func (b *Bursts) SpellAt(slot int64) Spell {
	start := b.block * b.blockSlots
	if slot < start || slot >= start+b.blockSlots {
		b.startBlock(slot / b.blockSlots)
	}
	s := &b.spell
	for slot >= s.Until {
		b.index++
		s.IsBad = !s.IsBad
		s.From = s.Until
		s.Until += b.drawLength()
	}
	for slot < s.From {
		b.index--
		s.IsBad = !s.IsBad
		s.Until = s.From
		s.From -= b.drawLength()
	}
	return Spell{From: s.From, Until: min(s.Until, (b.block+1)*b.blockSlots), IsBad: s.IsBad}
}

func (b *Bursts) startBlock(block int64) {
	b.block = block
	b.blockKey = Split(b.key, uint64(block))
	b.index = 1
	b.spell = Spell{From: block * b.blockSlots, IsBad: Float(Split(b.blockKey, 0)) < b.loss}
	b.spell.Until = b.spell.From + b.drawLength()
}

// drawLength is geometric, and always the same for the same spell.
func (b *Bursts) drawLength() int64 {
	logStay := b.logGood
	if b.spell.IsBad {
		logStay = b.logBad
	}
	more := math.Log1p(-Float(Split(b.blockKey, b.index))) / logStay
	if !(more < mostSlots) { // also if the chance to leave is too small for a float
		return mostSlots
	}
	return 1 + int64(more)
}
