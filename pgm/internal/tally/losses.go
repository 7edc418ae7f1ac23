package tally

import (
	"slices"

	"pgmsim/sim"
)

// This file books each message that an application never gets to one cause.

// A Cause is what ended the wait for a packet or a message. Package pgm explains each.
type Cause string

// The causes.
const (
	LeftWindow        Cause = "window"
	LeftReceiveWindow Cause = "receive_window"
	LeftStore         Cause = "store"
	OutOfNCFRetries   Cause = "ncf_retries"
	OutOfDataRetries  Cause = "data_retries"
	StillAsking       Cause = "drain"
	Unnoticed         Cause = "unnoticed"
	SkippedByRepair   Cause = "skipped_by_repair"
	NoSPM             Cause = "no_spm"
	AtJoin            Cause = "at_join"
	Unsent            Cause = "unsent"
	Unread            Cause = "unread"
	FullSendQueue     Cause = "send_queue"
)

// An Obstacle is what took a packet or kept its NAKs from an answer, other than random loss. It may be empty.
type Obstacle string

// The obstacles.
const (
	Outage     Obstacle = "outage"
	FullQueue  Obstacle = "full_queue"
	FullBuffer Obstacle = "full_buffer"
	Failure    Obstacle = "failure"
)

// A Why is all that is known of a loss. Nodes are the tree's.
type Why struct {
	Cause       Cause
	Asker       int32 // who gave up: the receiver, or a repair server above it
	Unconfirmed bool  // it has sent a NAK, and no NCF has ever come
	Obstacle    Obstacle
	ObstacleAt  int32 // the lower end of the link, the host or the repairer
}

// A Loss sums up what one receiver has lost for one reason.
type Loss struct {
	Why
	Packets, Messages int64
	From, Until       sim.Time // when the first of the packets was sent, and the last given up
}

// Losses are in the order in which each last happened.
type Losses []Loss

// Latest is the reason for the last of them.
func (all Losses) Latest() Why { return all[len(all)-1].Why }

func (r *Receiver) book(loss Loss) {
	if r.Losses == nil {
		r.Losses = new(Losses)
	}
	all := *r.Losses
	if at := slices.IndexFunc(all, func(known Loss) bool { return known.Why == loss.Why }); at >= 0 {
		loss.Packets += all[at].Packets
		loss.Messages += all[at].Messages
		loss.From = all[at].From
		all = slices.Delete(all, at, at+1)
	}
	all = append(all, loss)
	*r.Losses = all
}

// Lose books the packets from one up to another, if there are any, and the messages that have a part in them.
func (s *Shard) Lose(r *Receiver, first, end int32, why Why, now sim.Time) {
	if first >= end {
		return
	}
	messages := max(s.Row(end-1).touchedEnd()-r.App.nextMessage, 0)
	r.App.nextMessage += messages
	r.book(Loss{Why: why, Packets: int64(end - first), Messages: messages, From: s.Row(first).SentAt, Until: now})
}

// LoseDropped books the messages that the send queue has dropped, but for the first so many, which the receiver
// was not owed. The application must get no more after this.
func (s *Shard) LoseDropped(r *Receiver, excused int64, now sim.Time) {
	r.App.excuseBefore(r.App.nextMessage + excused)
	if lost := s.Dropped() - excused; lost > 0 {
		r.App.nextMessage += lost
		r.book(Loss{Why: Why{Cause: FullSendQueue, Asker: r.Node}, Messages: lost, Until: now})
	}
}

// LoseTheRest books the messages that an application has not read at the end, and those that were never sent.
func (s *Shard) LoseTheRest(r *Receiver, now sim.Time) {
	if reader := r.App.Reader; reader != nil && reader.leftUnread > 0 {
		r.book(Loss{Why: Why{Cause: Unread, Asker: r.Node}, Messages: reader.leftUnread, Until: now})
	}
	if unsent := s.offered - r.App.nextMessage; unsent > 0 {
		r.book(Loss{Why: Why{Cause: Unsent, Asker: r.Node}, Messages: unsent, Until: now})
	}
}
