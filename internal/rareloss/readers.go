package rareloss

import (
	"cmp"
	"math"

	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the hosts that read slowly. One that keeps up on average loses nothing by that until its buffer
// overflows, which takes a rare peak of the traffic, or a gap that holds up as much as the buffer has room for.

// overflowsPerPacket sums the chances of the second, and returns the host at which it is likeliest.
func (m *model) overflowsPerPacket() (total float64, likeliest int, err error) {
	windows := map[int]*window{}
	most := 0.0
	for _, h := range m.Hosts {
		packets, err := m.roomAt(h)
		if err != nil {
			return 0, 0, err
		}
		if packets >= float64(m.sent.windowPackets) { // which ends the wait first
			continue
		}
		if windows[int(packets)] == nil {
			windows[int(packets)] = m.newWindow(int(packets))
		}
		chance := m.meanOverQueueings(m.paths[h.Node], func(r *recovery) float64 {
			return m.pastWindow(r, windows[int(packets)])
		})
		total += chance
		if chance > most {
			most = chance
			likeliest = h.Node
		}
	}
	return total, likeliest, nil
}

// roomAt returns how many packets a gap may hold up at a host.
func (m *model) roomAt(h pgm.Host) (packets float64, err error) {
	// Under random arrivals, the backlog has an exponential tail. These are in multiples of its mean.
	const usualPeak, rarestPeak = 3, 30
	messageMs := m.sent.intervalMs() / m.sent.messagesPerPacket
	readsPerSecond := max(h.ReadsPerSecond, h.ReadBps/units.BitsPerByte/m.sent.messageBytes)
	if readsPerSecond == 0 {
		return math.Inf(1), nil
	}
	load := sim.Second.Ms() / readsPerSecond / messageMs
	if load >= 1 {
		return 0, m.refuseReader(h.Node)
	}
	if h.Buffer == (pgm.Capacity{}) {
		return math.Inf(1), nil
	}
	byBytes := float64(h.Buffer.Bytes) / m.sent.messageBytes
	messages := cmp.Or(float64(h.Buffer.Packets), byBytes, h.Buffer.Time.Ms()/messageMs)
	burst := float64(max(m.Traffic.BurstMessages, 1))
	meanBacklog := 0.0
	if m.sent.isRandom {
		meanBacklog = burst / (2 * (1 - load))
	}
	packets = (messages - burst - usualPeak*meanBacklog) / m.sent.messagesPerPacket
	if m.Traffic.Recording != nil || messages < rarestPeak*meanBacklog || packets < 1 {
		return 0, m.refuseReader(h.Node)
	}
	return packets, nil
}

func (m *model) refuseReader(v int) error {
	return refuse("the slow host %s can fall behind or fill its buffer, and then decides what is lost", m.name(v))
}
