package observe

import (
	"bufio"
	"context"
	"fmt"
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

// AddSubscribers reads the receivers' own files.
func (s *Session) AddSubscribers(ctx context.Context, subscribers []Subscriber, workers int) error {
	records := make([]*Record, len(subscribers))
	failures := make([]error, len(subscribers))
	delays := NewDelays(len(s.Packets))
	const mostArrivals = 20_000_000 // in memory at once
	workers = min(parallel.Workers(workers), max(mostArrivals/len(s.Packets), 1))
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
	slices.SortStableFunc(records, func(a, b *Record) int { return a.address.Compare(b.address) })
	for _, record := range records {
		r := s.receiverAt(record.address)
		if r.Record != nil {
			return badinput.Errorf("%s and %s are both from %s; leave one out, or join them with mergecap",
				r.Record.Name, record.Name, r.Address)
		}
		r.Record = record
		s.Notes = append(s.Notes, record.notes...)
		if record.routers != "" && s.Routers == nil {
			s.NoteRouters(record.routers)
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
	if record.IsLog {
		const fewestGaps = 10
		record.IsPassive = len(receiver.Asks) == 0 && len(record.Gaps) >= fewestGaps && !s.HidesLosers()
		return record, nil
	}
	s.tellDropsFromLosses(record, receiver)
	scan.measure(record, receiver, delays)
	return record, nil
}

const withBadHeaders = "with damaged or cut headers"

func leftOut(name string, packets int, what string) string {
	return fmt.Sprintf("%s: left out %s %s", name, prose.Counted(packets, "packet"), what)
}
