package observe

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"net/netip"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/parallel"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/replay"
)

// A Subscriber is a receiver's capture, or its log of missed sequence numbers.
type Subscriber struct {
	File
	Address netip.Addr // zero if the user has not given it
	// Named is the address in the file's name, for a capture that does not tell. It may be zero.
	Named netip.Addr
}

// A Record is what a receiver's own file says.
type Record struct {
	Name       string
	IsLog      bool
	First, End int32   // the packets that it covers
	Gaps       []int32 // those of them whose first copy it lacks, in order
	// IsPassive says that it loses packets and never asks.
	IsPassive bool
	// DropShare is of the packets that the receiver got, and its capture did not.
	DropShare float64

	// Of a capture only.
	Asked       []int32 // in order
	LostAsks    int     // those of them that the publisher's capture has no NAK for in time
	Unrepaired  []int32 // the packets that it never got
	Clock       Clock
	MeanDelayMs float64

	address netip.Addr
	routers string // a sign of them
	notes   []string
}

// AddSubscribers reads the receivers' own files.
func (s *Session) AddSubscribers(ctx context.Context, subscribers []Subscriber, workers int) error {
	records := make([]*Record, len(subscribers))
	failures := make([]error, len(subscribers))
	delays := NewDelays(len(s.Packets))
	err := parallel.Do(ctx, workers, len(subscribers), nil, func(_ context.Context, i int) error {
		records[i], failures[i] = s.readSubscriber(subscribers[i], delays)
		return failures[i]
	})
	for _, failure := range failures {
		if failure != nil { // the first in order, whichever was met first
			return failure
		}
	}
	if err != nil {
		return err
	}
	for _, record := range records {
		r := s.receiverAt(record.address)
		if r.Record != nil {
			return badinput.Errorf("%s and %s are both from %s; leave one out, or join them with mergecap",
				r.Record.Name, record.Name, r.Address)
		}
		r.Record = record
		s.Notes = append(s.Notes, record.notes...)
		if record.routers != "" && s.Routers == nil {
			s.noteRouters(record.routers)
		}
	}
	if delays.Receivers > 0 && !s.Parity.IsUsed() { // a capture does not show what is rebuilt from parity
		s.Delays = delays
	}
	return nil
}

func (s *Session) readSubscriber(sub Subscriber, delays *Delays) (*Record, error) {
	record := &Record{Name: sub.Name}
	scan := &subscriberScan{session: s, others: census{}}
	damaged, err := replay.ReadPGM(sub.Name, sub.Open, replay.Handler{
		Packet: scan.add,
		Text:   func(in *bufio.Reader) error { return s.readLog(in, sub, record) },
	})
	if err != nil {
		return nil, err
	}
	if damaged > 0 {
		record.notes = append(record.notes, leftOut(sub.Name, damaged, withBadHeaders))
	}
	if !record.IsLog {
		if err := scan.finish(sub, record); err != nil {
			return nil, err
		}
	}
	receiver := &Receiver{}
	if at, found := s.findReceiver(record.address); found {
		receiver = s.Receivers[at]
	}
	if err := record.checkFits(receiver); err != nil {
		return nil, err
	}
	if !record.IsLog {
		s.tellDropsFromLosses(record, receiver)
		scan.measure(record, receiver, delays)
	}
	return record, nil
}

// checkFits refuses a record that says the receiver got what it has asked for.
func (record *Record) checkFits(r *Receiver) error {
	const (
		fewest    = 5
		mostShare = 0.3
	)
	var asked, got int
	for _, ask := range r.Asks {
		if !record.Covers(ask.Packet) {
			continue
		}
		asked++
		if _, isGap := slices.BinarySearch(record.Gaps, ask.Packet); !isGap {
			got++
		}
	}
	if got < fewest || float64(got) <= mostShare*float64(asked) {
		return nil
	}
	remedy := "check its address"
	if record.IsLog {
		remedy += ", and list every first copy that was missed, repaired or not"
	}
	return badinput.Errorf("%s: by this file, %s got %d of the %d packets that it has asked for; %s",
		record.Name, r.Address, got, asked, remedy)
}

// Covers reports whether the record tells of a packet. It takes nil.
func (record *Record) Covers(packet int32) bool {
	return record != nil && record.First <= packet && packet < record.End
}

// tellDropsFromLosses goes by the packets that nobody asked for. A gap there is the capture's own,
// unless the receiver is passive. That shows in more gaps among the packets that others have asked for.
func (s *Session) tellDropsFromLosses(record *Record, r *Receiver) {
	if record.routers != "" || s.HidesLosers() {
		return
	}
	var asked, askedGaps float64
	for packet := record.First; packet < record.End; packet++ {
		if s.request(packet) != nil {
			asked++
		}
	}
	ownGaps := 0.0
	for _, packet := range record.Gaps {
		_, isOwn := slices.BinarySearch(record.Asked, packet)
		if s.request(packet) != nil {
			askedGaps++
		} else if isOwn {
			ownGaps++
		}
	}
	unasked := float64(record.End-record.First) - asked - ownGaps
	share := (float64(len(record.Gaps)) - askedGaps - ownGaps) / max(unasked, 1)
	const sigmas = 5
	byChance := share * asked
	isSilent := len(r.Asks) == 0 && len(record.Asked) == 0
	record.IsPassive = isSilent && askedGaps > byChance+sigmas*math.Sqrt(byChance+1)
	if !record.IsPassive {
		record.DropShare = share
	}
}

const withBadHeaders = "with damaged or cut headers"

func leftOut(name string, packets int, what string) string {
	return fmt.Sprintf("%s: left out %s %s", name, prose.Counted(packets, "packet"), what)
}
