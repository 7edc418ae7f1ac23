package sim

// burstChain is Gilbert-Elliott loss: a two-state Markov chain over slots that
// loses everything while bad and nothing while good. Any slot can be asked for,
// in any order, so the chain is the same whatever traffic meets it.
type burstChain struct {
	stream         Stream
	loss           float64
	enter, stay    float64 // the chance of bad after good, and after bad
	knownSlot      int64
	knownSlotIsBad bool
}

func newBurstChain(l Link) *burstChain {
	if l.BurstLength == 0 || l.Loss == 0 || l.Loss == 1 {
		return nil
	}
	leave := 1 / l.BurstLength
	return &burstChain{
		stream:    l.Stream.Named("burst"),
		loss:      l.Loss,
		enter:     l.Loss * leave / (1 - l.Loss),
		stay:      1 - leave,
		knownSlot: -1,
	}
}

// chainSlots is how often the chain starts afresh, which bounds the search in bad.
const chainSlots = 1 << 16

// bad looks back to the latest slot whose draw decides the state whatever it
// was before. Each slot in between either copies the state or flips it.
func (c *burstChain) bad(slot int64) bool {
	state := c.knownSlotIsBad
	flipped := false
	for s := slot; s != c.knownSlot; s-- {
		u := c.stream.At(uint64(s)).Float()
		if s%chainSlots == 0 {
			state = u < c.loss
			break
		}
		afterGood := u < c.enter
		afterBad := u < c.stay
		if afterGood == afterBad {
			state = afterBad
			break
		}
		flipped = flipped != afterGood
	}
	c.knownSlot = slot
	c.knownSlotIsBad = state != flipped
	return c.knownSlotIsBad
}
