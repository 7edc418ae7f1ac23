package observe

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/pgmwire"
	"pgmsim/internal/replay"
	"pgmsim/sim"
)

// A subscriberScan reads a receiver's capture. Its times are by that host's clock, from the session's start.
type subscriberScan struct {
	session  *Session
	others   census
	arrivals []arrival // by packet; nil until one comes
	asks     map[netip.Addr][]Ask
	ownAsks  []Ask // the first for each packet, once finish has found whose they are
	endAt    sim.Time
	router   netip.Addr // that it asks in place of the publisher
}

type arrival struct {
	at              sim.Time // of the first copy
	isSeen, isODATA bool
}

func (c *subscriberScan) add(p *replay.Packet) error {
	s := c.session
	now := sim.Time(p.AtNs - s.startNs)
	c.endAt = now
	switch {
	case p.Session != s.ID:
		if isOriginal(p) {
			c.others.add(p)
		}
	case p.Type == pgmwire.NAK, p.Type == pgmwire.SPMR:
		if !p.To.IsMulticast() { // which may be a neighbour's
			c.addRequest(now, p)
		}
	case p.IsParity:
	case p.Type == pgmwire.ODATA, p.Type == pgmwire.RDATA:
		c.addData(now, p)
	}
	return nil
}

func (c *subscriberScan) addRequest(now sim.Time, p *replay.Packet) {
	s := c.session
	if p.Type == pgmwire.NAK && p.To != s.Publisher && p.To != s.path {
		c.router = p.To
	}
	if c.asks == nil {
		c.asks = map[netip.Addr][]Ask{}
	}
	asks := c.asks[p.From]
	for _, seq := range p.Seqs {
		if packet, ok := s.packetOf(seq); ok && !p.IsParity {
			asks = append(asks, Ask{Packet: packet, At: now})
		}
	}
	c.asks[p.From] = asks
}

func (c *subscriberScan) addData(now sim.Time, p *replay.Packet) {
	packet, ok := c.session.packetOf(p.Seqs[0])
	if !ok {
		return
	}
	if c.arrivals == nil {
		c.arrivals = make([]arrival, len(c.session.Packets))
	}
	if !c.arrivals[packet].isSeen {
		c.arrivals[packet] = arrival{at: now, isSeen: true, isODATA: p.Type == pgmwire.ODATA}
	}
}

// finish fills in whose capture it is, and what it lacks.
func (c *subscriberScan) finish(sub Subscriber, record *Record) (err error) {
	first := slices.IndexFunc(c.arrivals, func(a arrival) bool { return a.isODATA })
	if first < 0 {
		return c.explainNoData(sub.Name)
	}
	if record.address, err = c.findAddress(sub); err != nil {
		return err
	}
	record.First = int32(first)
	for record.End = int32(len(c.arrivals)); !c.arrivals[record.End-1].isODATA; record.End-- {
	}
	for packet := record.First; packet < record.End; packet++ {
		if !c.arrivals[packet].isODATA {
			record.Gaps = append(record.Gaps, packet)
		}
	}
	c.ownAsks = firstAsks(c.asksOf(record.address))
	for _, ask := range c.ownAsks {
		record.Asked = append(record.Asked, ask.Packet)
	}
	_, record.isConfirmed = c.asks[record.address]
	if len(record.Asked) > 0 { // or else it may be passive, and have lost them all
		c.session.cutHoles(record)
	}
	if c.router.IsValid() {
		record.routers = fmt.Sprintf("%s sends its NAKs to %s", record.address, c.router)
	}
	return nil
}

// asksOf takes the only source there is, as the host's own address may not be the one that the publisher sees.
func (c *subscriberScan) asksOf(address netip.Addr) []Ask {
	for source, asks := range c.asks {
		if source == address || len(c.asks) == 1 {
			return asks
		}
	}
	return nil
}

func (c *subscriberScan) explainNoData(name string) error {
	s := c.session
	if len(c.others) > 0 {
		return badinput.Errorf("%s: it has no data of session %s, but of %s; "+
			"give captures of one session, made at the same time", name, s.ID, listSenders(c.others.bySize()))
	}
	return badinput.Errorf("%s: it has none of the data that is in the publisher's capture, which has %s; "+
		"give captures that were made at the same time", name, s.numbers())
}

func (s *Session) numbers() string {
	return fmt.Sprintf("the numbers %d to %d", s.FirstSeq, s.FirstSeq+uint32(len(s.Packets)-1))
}

func (s *Session) isAsker(address netip.Addr) bool {
	_, found := s.findReceiver(address)
	return found
}

func isPublisher(name string, address netip.Addr) error {
	return badinput.Errorf("%s: %s is the publisher; give the subscriber's address", name, address)
}

func (c *subscriberScan) findAddress(sub Subscriber) (netip.Addr, error) {
	sources := slices.SortedFunc(maps.Keys(c.asks), netip.Addr.Compare)
	address := cmp.Or(sub.Address, sub.Named)
	switch {
	case !sub.Address.IsValid() && len(sources) == 1:
		return sources[0], nil
	case !sub.Address.IsValid() && len(sources) > 1:
		return address, badinput.Errorf("%s: it has the NAKs of %d hosts, so it is the publisher's or a "+
			"whole segment's; leave it out, or say whose it is, as in %s=%[1]s", sub.Name, len(sources), sources[0])
	case len(sources) == 1 && sources[0] != address && c.session.isAsker(sources[0]):
		return address, badinput.Errorf("%s: its NAKs come from %s, and not from %s; leave the address out",
			sub.Name, sources[0], address)
	case !address.IsValid():
		return address, badinput.Errorf("%s: its host never asks for a packet, so the capture "+
			"does not tell its address; give that, as in ADDRESS=%[1]s", sub.Name)
	case address == c.session.Publisher:
		return address, isPublisher(sub.Name, address)
	}
	return address, nil
}

// measure finds the delay of each first copy, and the packets that never came.
func (c *subscriberScan) measure(record *Record, r *Receiver, delays *Delays) {
	s := c.session
	record.Clock, record.LostAsks = c.compareClocks(record, r)
	for _, packet := range record.Gaps {
		if !c.arrivals[packet].isSeen && c.wasLost(record, packet) {
			record.Unrepaired = append(record.Unrepaired, packet)
		}
	}
	if !record.HasDelays() {
		return
	}
	record.MeanDelayMs = delays.addReceiver(record, func(yield func(int32, sim.Time) bool) {
		for packet := record.First; packet < record.End; packet++ {
			a := c.arrivals[packet]
			sent := s.Packets[packet]
			if a.isSeen && !yield(packet, max(a.at-record.Clock.offsetAt(sent.SentAt)-sent.SentAt, 0)) {
				return
			}
		}
	})
}

// wasLost tells a packet that the host never got from one whose copies the capture has dropped, or ended before.
func (c *subscriberScan) wasLost(record *Record, packet int32) bool {
	s := c.session
	sentAt := s.Packets[packet].SentAt
	endsSoonAfter := c.endAt-record.Clock.offsetAt(sentAt) < sentAt+sim.Second
	return !record.MayLackCopies() && !endsSoonAfter || s.isUnanswered(packet)
}
