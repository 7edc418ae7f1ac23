package cure

import (
	"slices"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
	"pgmsim/pgm"
)

// This file has the steps that change the network, the hosts or the traffic.

// shareThatFits is that of the offered traffic which a link would carry.
func (t *Trial) shareThatFits(link int) float64 {
	return min(t.Tree.Link(link).BandwidthBps/(verdict.ParityFactor(&t.Settings)*t.OfferedBps), 1)
}

// lessTraffic goes down from a share of it, by the key that the config has. A recording has no such key.
func (t *Trial) lessTraffic(share float64) step {
	cuts := []float64{0.9, 0.7, 0.5, 0.3, 0.1}
	traffic := &t.Traffic
	switch {
	case traffic.Recording != nil || share == 0:
		return step{}
	case t.parameter("traffic.message_interval") != "":
		longer := lists.Map(cuts, func(cut float64) float64 { return 1 / cut })
		intervalMs := units.MsPerSecond / (share * traffic.MessagesPerSecond)
		return set("traffic.message_interval", asTimes(times(intervalMs, longer...))...)
	case traffic.MessagesPerSecond > 0:
		return set("traffic.message_rate", asFrequencies(times(share*traffic.MessagesPerSecond, cuts...))...)
	}
	return set("traffic.rate", asRates(times(share*traffic.RateBps, cuts...))...)
}

func (t *Trial) smallerBursts() step {
	if t.Traffic.BurstMessages <= 1 {
		return step{}
	}
	return set("traffic.burst_size", asCounts(times(float64(t.Traffic.BurstMessages), 0.5, 0.2, 0.1, 0.02))...)
}

// widerLinks is only for a link whose bandwidth is the config's, and not a file's.
func (t *Trial) widerLinks(link int) step {
	bps := t.Tree.Link(link).BandwidthBps
	rates := units.Rising(bps, 4*max(bps, t.OfferedBps))
	if item, ok := t.LinkItems[link]; ok && t.Point.Links[item].Values.BandwidthBps != nil {
		return step{Change: config.Change{Key: "links", Field: "bandwidth", Items: []int{item}}, values: asRates(rates)}
	}
	key := "topology.bandwidth"
	if t.Tree.IsReceiver(link) && t.Point.Topology.Access.BandwidthBps != nil {
		key = "topology.access_bandwidth"
	}
	written := t.parameter(key)
	if written == "" {
		return step{}
	}
	s := set(key, asRates(rates)...)
	// A range keeps its top, so that no link gets narrower.
	bottomBps, topBps, _ := units.Range(written, units.Bps) // the config has read it
	for i := range rates {
		if bottomBps < topBps && rates[i] < topBps {
			s.values[i] += ".." + asRates([]float64{topBps})[0]
		}
	}
	return s
}

// longerQueues stay within what a switch might be given.
func (t *Trial) longerQueues(links []int) step {
	const mostRise = 20
	s := set("topology.queue")
	queue := pgm.Capacity{Packets: t.Links.QueuePackets, Bytes: t.Links.QueueBytes}
	for _, link := range t.LinkSettings {
		if link.Node == links[0] && link.Queue != (pgm.Capacity{}) {
			s.Change = config.Change{Key: "links", Field: "queue", Items: []int{t.LinkItems[link.Node]}}
			queue = link.Queue
		}
	}
	s.values = asCounts(units.Rising(float64(queue.Packets), mostRise*float64(queue.Packets)))
	if queue.Bytes > 0 {
		s.values = asSizes(units.Rising(float64(queue.Bytes), mostRise*float64(queue.Bytes)))
	}
	return s
}

// onHosts sets a field in the items of the config that have some hosts.
func (t *Trial) onHosts(hosts []int, field string, values ...string) step {
	items := lists.Distinct(lists.Map(hosts, func(v int) int { return t.HostItems[v] }))
	slices.Sort(items)
	return step{Change: config.Change{Key: "hosts", Field: field, Items: items}, values: values}
}

func (t *Trial) host(v int) pgm.Host {
	h, _ := lists.Find(t.Hosts, func(h pgm.Host) bool { return h.Node == v })
	return h
}

func (t *Trial) fasterReaders(hosts []int) step {
	rises := []float64{1.25, 2, 5, 10}
	h := t.host(hosts[0])
	if h.ReadBps > 0 {
		return t.onHosts(hosts, "read_rate", asRates(times(max(h.ReadBps, t.PayloadBps), rises...))...)
	}
	perSecond := max(h.ReadsPerSecond, verdict.MessagesPerSecond(t.Traffic))
	return t.onHosts(hosts, "read_rate", asFrequencies(times(perSecond, rises...))...)
}

// largerBuffers go up to one that holds all of the traffic.
func (t *Trial) largerBuffers(hosts []int) step {
	buffer := t.host(hosts[0]).Buffer
	span := t.Traffic.Span()
	switch {
	case buffer.Bytes > 0:
		const bytesPerMsAt1Bps = 1.0 / (units.BitsPerByte * units.MsPerSecond)
		allBytes := t.PayloadBps * bytesPerMsAt1Bps * span.Ms()
		return t.onHosts(hosts, "buffer", asSizes(units.Rising(float64(buffer.Bytes), allBytes))...)
	case buffer.Time > 0:
		return t.onHosts(hosts, "buffer", asTimes(units.Rising(buffer.Time.Ms(), span.Ms()))...)
	}
	return t.onHosts(hosts, "buffer", asCounts(units.Rising(float64(buffer.Packets), float64(t.Traffic.Offered())))...)
}

// joinFromTheStart is for the late joiners that have lost data for want of an SPM, or of a history.
func (t *Trial) joinFromTheStart() step {
	var late []int
	for _, loss := range t.LossRecords {
		if (loss.Cause == pgm.NoSPM || loss.Cause == pgm.AtJoin) && t.host(loss.Receiver).JoinsAt > 0 {
			late = append(late, loss.Receiver)
		}
	}
	if late == nil {
		return step{}
	}
	return t.onHosts(late, "joins_at", "0s")
}
