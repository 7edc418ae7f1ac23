package traffic

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A backlog finds the most messages that have waited for the sender at once. It looks back from each packet to when
// its last message was offered, since the messages that still wait are not known.
type backlog struct {
	fills fifo.Queue[fill] // since then
	most  int
}

// A fill is the making of a packet.
type fill struct {
	at         sim.Time
	readBefore int // messages
}

// mostFills bounds the memory. A backlog of more packets counts as only so long.
const mostFills = 1 << 18

// add takes a packet's making, after which so many messages are read, the last of them offered at a time.
func (b *backlog) add(f fill, read int, offeredAt sim.Time) {
	b.fills.Push(f)
	for b.fills.Front().at < offeredAt || b.fills.Len() > mostFills {
		b.fills.Drop(1)
	}
	b.most = max(b.most, read-b.fills.Front().readBefore)
}
