package observe

import (
	"cmp"
	"fmt"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/pgmwire"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/replay"
	"pgmsim/sim"
)

// A File is a capture or a log. Its name is for errors.
type File struct {
	Name string
	Open replay.Opener
}

// The limits on a session.
const (
	mostPackets   = 50_000_000
	mostMissed    = 1_000_000 // in a row
	mostReceivers = 100_000
	longestSpan   = 30 * 24 * 3600 * sim.Second
)

// A publisherScan follows the first session that fits the choice.
type publisherScan struct {
	Session
	name, choice string
	senders      census
	chosen       *sender
	now          sim.Time
	firstTrail   uint32
	repeated     int
}

// ReadPublisher reads a session from the capture at its sender. The choice may be empty if that has only one,
// and the back-off 0 if that is not known.
func ReadPublisher(file File, choice string, backoff sim.Time) (*Session, error) {
	scan := &publisherScan{name: file.Name, choice: choice, senders: census{}}
	damaged, err := replay.ReadPGM(file.Name, file.Open, replay.Handler{Packet: scan.add})
	if err != nil {
		return nil, err
	}
	if err := scan.senders.check(file.Name, choice); err != nil {
		return nil, err
	}
	s := &scan.Session
	s.end = scan.now
	for _, r := range s.Receivers {
		r.Asks = firstAsks(r.Asks)
	}
	s.noteLeftOut(file.Name, damaged, withBadHeaders)
	s.noteLeftOut(file.Name, scan.repeated, "of ODATA that came twice or out of order")
	if err := cmp.Or(scan.checkRepeats(), scan.checkIsPublishers()); err != nil {
		return nil, err
	}
	s.findStack(backoff)
	s.findHoles()
	return s, nil
}

func (s *Session) noteLeftOut(name string, packets int, what string) {
	if packets > 0 {
		s.Notes = append(s.Notes, leftOut(name, packets, what))
	}
}

func isOriginal(p *replay.Packet) bool { return p.Type == pgmwire.ODATA && !p.IsParity }

func (c *publisherScan) add(p *replay.Packet) error {
	if isOriginal(p) {
		sender := c.senders.add(p)
		if c.chosen == nil && sender != nil && sender.fits(c.choice) {
			c.chosen = sender
			c.start(p)
		}
	}
	if c.chosen == nil || p.Session != c.ID {
		return nil
	}
	err := c.setClock(p.AtNs)
	if err == nil {
		err = c.take(p)
	}
	if err != nil {
		return badinput.Errorf("%s: packet %d: %w", c.name, p.Number, err)
	}
	return nil
}

func (c *publisherScan) start(p *replay.Packet) {
	c.Session = Session{
		ID: p.Session, Publisher: p.From, Group: p.To, DataPort: p.DataPort, InUDP: p.InUDP, FirstSeq: p.Seqs[0],
		startNs: p.AtNs, pauses: map[int32]sim.Time{},
	}
	c.firstTrail = p.Trail
}

// setClock lets a stamp be a little early, as one from another queue of the network card may be.
func (c *publisherScan) setClock(atNs int64) error {
	const mostEarly = 10 * sim.Millisecond
	at := sim.Time(atNs - c.startNs)
	switch {
	case at < c.now-mostEarly:
		return fmt.Errorf("the time runs backwards, by %g ms; sort the capture with Wireshark's reordercap, "+
			"or keep the part before the clock was set", (c.now - at).Ms())
	case at > longestSpan:
		return fmt.Errorf("the time is past the limit of 30 days after the first; check it, or use a part")
	}
	c.now = max(c.now, at)
	return nil
}

func (c *publisherScan) take(p *replay.Packet) error {
	c.Stack.seeAdvice(sim.Time(p.BackoffUs) * sim.Microsecond)
	switch {
	case p.IsParity:
		c.countParity(p)
	case p.Type == pgmwire.ODATA:
		return c.addData(p)
	case p.Type == pgmwire.NAK && !p.To.IsMulticast(): // a receiver may also multicast it to its neighbours
		return c.addNAK(p)
	case p.Type == pgmwire.NCF:
		c.addNCF(p)
	case p.Type == pgmwire.RDATA:
		c.addRepair(p)
	case p.Type == pgmwire.SPM:
		c.addSPM(p)
	case p.Type == pgmwire.NNAK, p.Type == pgmwire.POLR:
		c.NoteRouters("repair servers report to the publisher")
	}
	return nil
}

// NoteRouters adds a sign of them.
func (s *Session) NoteRouters(sign string) {
	if !slices.Contains(s.Routers, sign) {
		s.Routers = append(s.Routers, sign)
	}
}

func (c *publisherScan) countParity(p *replay.Packet) {
	switch {
	case p.Type == pgmwire.ODATA:
		c.Parity.Proactive++
	case p.Type == pgmwire.RDATA:
		c.Parity.Repairs++
	case p.Type == pgmwire.NAK && !p.To.IsMulticast():
		c.Parity.Asked++
		c.Counts.NAKs++
		c.tick(c.now).NAKs++
	}
}

func (c *publisherScan) addData(p *replay.Packet) error {
	missed := int(int32(p.Seqs[0] - c.FirstSeq - uint32(len(c.Packets))))
	switch {
	case missed < -mostMissed || missed > mostMissed:
		return fmt.Errorf("the sequence number jumps by %d; keep the part before or after, as with editcap -r", missed)
	case missed < 0:
		c.repeated++
		return nil
	case len(c.Packets)+missed >= mostPackets:
		return fmt.Errorf("the session is past the limit of %s packets; keep a part, as with editcap -r",
			prose.Count(mostPackets))
	}
	bytes := uint16(p.DataBytes)
	for left := missed; left > 0; left-- {
		before := c.Duration()
		evenly := before + (c.now-before)/sim.Time(left+1)
		c.Packets = append(c.Packets, Packet{SentAt: evenly, Bytes: bytes, IsMissed: true})
	}
	c.Packets = append(c.Packets, Packet{SentAt: c.now, Bytes: bytes})
	c.Counts.Missed += missed
	c.tick(c.now).Packets += missed + 1
	c.seeWindow(p.Trail, len(c.Packets)-1) // OpenPGM's edge is from before the packet went in
	c.signs.seeData(p)
	return nil
}

// seeWindow takes a trailing edge, and the packets that had been sent by then.
func (c *publisherScan) seeWindow(trail uint32, sent int) {
	c.WindowMoves = c.WindowMoves || trail != c.firstTrail
	c.WindowPackets = max(c.WindowPackets, int(int32(c.FirstSeq+uint32(sent)-trail)))
}

// obtain returns nil for a number that is not in the capture's range.
func (c *publisherScan) obtain(seq uint32) (*request, int32) {
	packet, ok := c.packetOf(seq)
	if !ok {
		return nil, 0
	}
	if c.Packets[packet].request == 0 {
		c.requests = append(c.requests, request{firstAt: c.now})
		c.Packets[packet].request = int32(len(c.requests))
	}
	return c.request(packet), packet
}

func (c *publisherScan) addNAK(p *replay.Packet) error {
	receiver := c.receiverAt(p.From)
	if len(c.Receivers) > mostReceivers {
		return fmt.Errorf("NAKs come from more than the limit of %s addresses; check the capture",
			prose.Count(mostReceivers))
	}
	receiver.NAKs++
	c.Counts.NAKs++
	c.Counts.Asked += len(p.Seqs)
	c.tick(c.now).NAKs++
	c.signs.seeNAK(c.now, p)
	for _, seq := range p.Seqs {
		r, packet := c.obtain(seq)
		if r == nil {
			continue
		}
		receiver.Asks = append(receiver.Asks, Ask{Packet: packet, At: c.now})
		if r.confirmedAt > 0 {
			again := repeat{receiver: receiver, Ask: Ask{Packet: packet, At: c.now}, sinceNCF: c.now - r.confirmedAt}
			c.signs.seeRepeat(again)
		}
		if r.owedSince == 0 {
			r.owedSince = c.now
		}
	}
	return nil
}

func (c *publisherScan) addNCF(p *replay.Packet) {
	c.Counts.NCFs++
	for _, seq := range p.Seqs {
		if r, _ := c.obtain(seq); r != nil {
			r.confirmedAt = c.now
		}
	}
}

func (c *publisherScan) addRepair(p *replay.Packet) {
	c.Counts.Repairs++
	c.seeWindow(p.Trail, len(c.Packets))
	c.tick(c.now).Repairs++
	r, _ := c.obtain(p.Seqs[0])
	if r == nil {
		return
	}
	if r.owedSince > 0 {
		c.signs.seeRepair(c.now, c.now-r.owedSince)
	}
	r.owedSince = 0
	r.isRepaired = true
}

func (c *publisherScan) addSPM(p *replay.Packet) {
	c.path = p.Path
	c.Parity.GroupPackets = max(c.Parity.GroupPackets, p.GroupPackets)
	c.Parity.IsOnDemand = c.Parity.IsOnDemand || p.ParityOnDemand
	last := int32(len(c.Packets) - 1)
	lead, _ := c.packetOf(p.Seqs[0])
	if _, isKnown := c.pauses[last]; lead == last && !isKnown {
		c.pauses[last] = c.now
	}
}
