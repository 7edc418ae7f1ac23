package pgm

import (
	"math"

	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A Control decides when the sender may send.
type Control string

// The controls. Under each, the traffic's rate is the most that is offered.
const (
	CBR   Control = "cbr"
	PGMCC Control = "pgmcc"
	RMTP2 Control = "rmtp2"
	MTCP  Control = "mtcp"
)

// Traffic is what the sender has to send: messages, each of which is by default one packet.
type Traffic struct {
	RateBps       float64  // of payload
	PacketBytes   int      `bounds:"1..65000"` // of payload, at most
	Duration      sim.Time // how long to send, unless Packets is set
	Packets       int      // how many messages to send
	Drain         sim.Time `bounds:"0..,-1"` // how long the run may go on afterwards; see Scenario.DrainTime
	Control       Control  // CBR if empty
	WindowPackets int      // of RMTP2

	MessageBytes      int     `bounds:"1..64MiB,0"`    // PacketBytes if 0
	MessagesPerSecond float64 `bounds:"0..1000000000"` // instead of RateBps
	BurstMessages     int     `bounds:"1..1000000,0"`  // how many are offered in one instant; 1 if 0
	Poisson           bool    // the messages, or their bursts, come at random and not at even intervals

	// FileBytes, if set, takes the place of Duration. The file is cut into messages, and the last has what is left.
	FileBytes int64 `bounds:"0.."`
	// Recording, if set, takes the place of the rates, the sizes of messages, their timing and Duration.
	Recording *Recording
}

const (
	nsPerByteAt1Bps = 8e9
	nsPerSecond     = float64(sim.Second)
)

// isPlain is true for full packets at even intervals.
func (t Traffic) isPlain() bool { return !t.hasMessages() && t.BurstMessages <= 1 && !t.Poisson }

// hasMessages is true if PacketBytes is only a limit.
func (t Traffic) hasMessages() bool {
	return t.MessageBytes > 0 || t.MessagesPerSecond > 0 || t.Recording != nil
}

// messageBytes is the mean of a recording.
func (t Traffic) messageBytes() int {
	switch {
	case t.Recording != nil:
		return int(t.Recording.bytes / int64(t.Recording.count))
	case t.MessageBytes > 0:
		return t.MessageBytes
	}
	return t.PacketBytes
}

// LargestMessageBytes returns the size of the largest message.
func (t Traffic) LargestMessageBytes() int {
	if t.Recording != nil {
		return t.Recording.largest
	}
	return t.messageBytes()
}

func (t Traffic) messageIntervalNs() float64 {
	switch {
	case t.Recording != nil:
		return t.Recording.intervalNs()
	case t.MessagesPerSecond > 0:
		return nsPerSecond / t.MessagesPerSecond
	}
	return float64(t.messageBytes()) * nsPerByteAt1Bps / t.RateBps
}

func (t Traffic) payloadBps() float64 {
	return float64(t.messageBytes()) * nsPerByteAt1Bps / t.messageIntervalNs()
}

func (t Traffic) packetsPerMessage() int {
	return (t.messageBytes() + t.PacketBytes - 1) / max(t.PacketBytes, 1)
}

// intervalNs is the mean time between packets, if no messages are packed together.
func (t Traffic) intervalNs() float64 { return t.messageIntervalNs() / float64(t.packetsPerMessage()) }

// IntervalMs returns the mean time between packets.
func (t Traffic) IntervalMs() float64 { return t.intervalNs() / float64(sim.Millisecond) }

// Offered returns the number of messages: those of the file, or that the rate and the duration allow.
func (t Traffic) Offered() int {
	switch {
	case t.Recording != nil && t.Packets > 0:
		return min(t.Packets, t.Recording.count)
	case t.Recording != nil:
		return t.Recording.count
	case t.Packets > 0 && t.FileBytes > 0:
		return min(t.Packets, t.fileMessages())
	case t.Packets > 0:
		return t.Packets
	case t.FileBytes > 0:
		return t.fileMessages()
	}
	const roundingNoise = 1e-6
	messages := math.Ceil(float64(t.Duration)/t.messageIntervalNs() - roundingNoise)
	return int(min(max(messages, 1), math.MaxInt32))
}

func (t Traffic) fileMessages() int {
	return int(min((t.FileBytes-1)/int64(max(t.messageBytes(), 1))+1, math.MaxInt32))
}

// lastMessageBytes is less than the others' where it ends a file.
func (t Traffic) lastMessageBytes() int {
	if t.FileBytes == 0 {
		return t.messageBytes()
	}
	before := int64(t.Offered()-1) * int64(t.messageBytes())
	return int(min(t.FileBytes-before, int64(t.messageBytes())))
}

// Span returns the time over which the messages are offered.
func (t Traffic) Span() sim.Time {
	if t.Recording != nil {
		return t.Recording.span(t.Offered())
	}
	return traffic.DueAt(t.Offered(), t.messageIntervalNs())
}

func (t Traffic) generator(seed uint64) *traffic.Generator {
	burst := max(t.BurstMessages, 1)
	return &traffic.Generator{
		Messages:      t.Offered(),
		Bytes:         t.messageBytes(),
		LastBytes:     t.lastMessageBytes(),
		BurstMessages: burst,
		SpanNs:        float64(t.Span()),
		IntervalNs:    t.messageIntervalNs(),
		Poisson:       t.Poisson,
		Stream:        sim.NewStream(seed).Named("arrivals"),
	}
}
