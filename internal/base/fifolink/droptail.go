package fifolink

// A Turn is the time for which a packet has a link.
type Turn struct{ StartNs, DoneNs int64 }

// A Backlog is what has come to a link with a limit on its queue since that was last idle.
// A packet that finds the link idle does not touch it, so it may be that of an earlier busy spell.
type Backlog struct {
	SinceNs      int64
	ArrivedBytes int64 // but for the first packet

	untilNs   int64
	leavingNs []int64 // a ring of the times at which queued packets will have left
	oldest    int
}

// IsFull reports whether a packet that has to wait for the latest turn finds no room.
// That is drop-tail: there is room once the packet limit+1 places ahead has left.
func (b *Backlog) IsFull(latest Turn, nowNs int64, limit int) bool {
	return b.untilNs == latest.DoneNs && len(b.leavingNs) > limit && b.leavingNs[b.oldest] > nowNs
}

// Admit takes a packet that has to wait for the latest turn, and reports whether there was room for it.
func (b *Backlog) Admit(latest Turn, nowNs, doneNs int64, bytes, limit int) bool {
	if b.untilNs != latest.DoneNs {
		*b = Backlog{SinceNs: latest.StartNs, untilNs: latest.DoneNs, leavingNs: append(b.leavingNs[:0], latest.DoneNs)}
	}
	b.ArrivedBytes += int64(bytes)
	switch {
	case b.IsFull(latest, nowNs, limit):
		return false
	case len(b.leavingNs) <= limit:
		b.leavingNs = append(b.leavingNs, doneNs)
	default:
		b.leavingNs[b.oldest] = doneNs
		b.oldest = (b.oldest + 1) % len(b.leavingNs)
	}
	b.untilNs = doneNs
	return true
}

// Copy makes this backlog the same as another, for a link whose latest turn is the same.
func (b *Backlog) Copy(from *Backlog, latest Turn) {
	if from.untilNs != latest.DoneNs {
		b.untilNs = 0
		return
	}
	ring := append(b.leavingNs[:0], from.leavingNs...)
	*b = *from
	b.leavingNs = ring
}
