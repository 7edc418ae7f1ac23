package infer

import (
	"io"
	"strconv"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/packetsize"
	"pgmsim/sim"
)

// traffic is the session's data, with each packet as one message.
type traffic struct {
	isFramed  bool
	isSteady  bool // nearly all packets have one size, and come at even intervals
	bytes     int  // of those; or else of the largest
	mostBytes int  // of any packet's data, with the framing
	interval  sim.Time
}

func findTraffic(s *observe.Session) traffic {
	const (
		leastEven  = 0.9
		leastEqual = 0.98
		mostLag    = 0.02 // of the session, behind or ahead of an even stream
	)
	packets := len(s.Packets)
	t := traffic{isFramed: s.Stack.HasFraming, interval: s.Duration() / sim.Time(max(packets-1, 1))}
	middle := s.Packets[packets/2].Bytes
	var even, equal float64
	var lag sim.Time
	for i, p := range s.Packets {
		t.mostBytes = max(t.mostBytes, int(p.Bytes))
		if p.Bytes == middle {
			equal++
		}
		gap := p.SentAt - s.Packets[max(i-1, 0)].SentAt
		if 2*gap >= t.interval && 2*gap <= 3*t.interval {
			even++
		}
		behind := p.SentAt - sim.Time(i)*t.interval
		lag = max(lag, behind, -behind)
	}
	t.isSteady = t.interval > 0 && even >= leastEven*float64(packets) && equal >= leastEqual*float64(packets) &&
		float64(lag) <= mostLag*float64(s.Duration())
	t.bytes = t.messageBytes(t.mostBytes)
	if t.isSteady {
		t.bytes = t.messageBytes(int(middle))
	}
	return t
}

// messageBytes takes off what the simulator will add again: ZeroMQ's offset, and the framing of one message.
func (t traffic) messageBytes(dataBytes int) int {
	if !t.isFramed {
		return max(dataBytes, 1)
	}
	framed := dataBytes - packetsize.ZeroMQOffset
	ifShort := min(framed-packetsize.ZeroMQShortFraming, packetsize.ZeroMQLongFrom-1)
	return max(ifShort, framed-packetsize.ZeroMQLongFraming, 1)
}

func (t traffic) writeFile(w io.Writer, s *observe.Session) error {
	_, err := io.WriteString(w, "time_ns,bytes\n")
	var line []byte
	for i := 0; i < len(s.Packets) && err == nil; i++ {
		line = strconv.AppendInt(line[:0], int64(s.Packets[i].SentAt), 10)
		line = append(line, ',')
		line = strconv.AppendInt(line, int64(t.messageBytes(int(s.Packets[i].Bytes))), 10)
		line = append(line, '\n')
		_, err = w.Write(line)
	}
	return err
}
