package config

import (
	"fmt"
	"math"
	"strings"

	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// protocolKey overrides one setting of the profile.
func protocolKey[T any](name string, read parser[T], field func(*pgm.Settings) *T) key {
	return newKey("protocol."+name, "", read, func(s *Settings) *T { return field(&s.Scenario.Settings) })
}

// protocolKeys start with the profile, so that the others are laid over it.
func protocolKeys() []key {
	type rules = pgm.Settings
	profile := as(choice(pgm.Profiles()...), func(name string) rules {
		r, _ := pgm.Profile(name) // choice has checked the name
		return r
	})
	retries := or(count(0, math.MaxInt32), pgm.Unlimited, "unlimited")
	size := or(capacity, pgm.Capacity{}, "unlimited", "none")
	scope := either("link", "subgroup")
	rateLimit := or(or(rate, pgm.TrafficRate, "traffic"), 0, "none", "unlimited")
	heartbeats := or(many(duration), nil, "none")
	return []key{
		newKey("protocol.profile", "local", profile, func(s *Settings) *rules { return &s.Scenario.Settings }),
		protocolKey("server_role", either("repair", "router"), func(r *rules) *bool { return &r.Routers }),
		protocolKey("nak_backoff", duration, func(r *rules) *sim.Time { return &r.NAKBackoff }),
		protocolKey("ncf_wait", wait, func(r *rules) *pgm.Wait { return &r.NCFWait }),
		protocolKey("data_wait", wait, func(r *rules) *pgm.Wait { return &r.DataWait }),
		protocolKey("ncf_retries", retries, func(r *rules) *int { return &r.NCFRetries }),
		protocolKey("data_retries", retries, func(r *rules) *int { return &r.DataRetries }),
		protocolKey("spms_reveal_loss", boolean, func(r *rules) *bool { return &r.SPMsRevealLoss }),
		protocolKey("repairs_reveal_loss", boolean, func(r *rules) *bool { return &r.RepairsRevealLoss }),
		protocolKey("repair_hold", duration, func(r *rules) *sim.Time { return &r.RepairHold }),
		protocolKey("repair_scope", scope, func(r *rules) *bool { return &r.RepairToSubgroup }),
		protocolKey("ncf_scope", scope, func(r *rules) *bool { return &r.NCFToSubgroup }),
		protocolKey("window", size, func(r *rules) *pgm.Capacity { return &r.Window }),
		protocolKey("store", size, func(r *rules) *pgm.Capacity { return &r.Store }),
		protocolKey("rate_limit", rateLimit, func(r *rules) *float64 { return &r.RateLimitBps }),
		protocolKey("bucket", capacity, func(r *rules) *pgm.Capacity { return &r.Bucket }),
		protocolKey("repairs_in_limit", boolean, func(r *rules) *bool { return &r.RepairsInLimit }),
		protocolKey("first_spm", duration, func(r *rules) *sim.Time { return &r.FirstSPM }),
		protocolKey("spm_interval", or(duration, 0, "none"), func(r *rules) *sim.Time { return &r.SPMInterval }),
		protocolKey("heartbeats", heartbeats, func(r *rules) *[]sim.Time { return &r.Heartbeats }),
		protocolKey("idle_heartbeats", boolean, func(r *rules) *bool { return &r.IdleHeartbeats }),
		protocolKey("router_nak_repeat", duration, func(r *rules) *sim.Time { return &r.RouterNAKRepeat }),
		protocolKey("router_ncf_wait", duration, func(r *rules) *sim.Time { return &r.RouterNCFWait }),
		protocolKey("router_elimination", duration, func(r *rules) *sim.Time { return &r.RouterElimination }),
		protocolKey("router_data_wait", duration, func(r *rules) *sim.Time { return &r.RouterDataWait }),
	}
}

// capacity reads a number of packets, or a time.
func capacity(v value) (pgm.Capacity, string, error) {
	_, unit, _ := units.Split(v.text)
	if unit == "" || strings.HasPrefix(unit, "packet") {
		n, spelling, err := packets(v)
		return pgm.Capacity{Packets: n}, spelling, err
	}
	t, spelling, err := duration(v)
	return pgm.Capacity{Time: max(t, 1)}, spelling, err // a time of 0 would mean no limit
}

// wait reads "50ms", "2rtt" or "1.25rtt + 1ms".
func wait(v value) (pgm.Wait, string, error) { return one(parseWait, spellWait)(v) }

func parseWait(s string) (pgm.Wait, error) {
	const longestSum = math.MaxInt64 / 2 // which one more term cannot overflow
	var w pgm.Wait
	for term := range strings.SplitSeq(s, "+") {
		x, unit, ok := units.Split(term)
		if ok && x >= 0 && strings.EqualFold(unit, "rtt") {
			w.RoundTrips += x
			continue
		}
		t, err := parseTime(term)
		if err != nil {
			return w, fmt.Errorf("%w, or round trips such as 1.25rtt+1ms", err)
		}
		w.Fixed = min(w.Fixed+t, longestSum)
	}
	return w, nil
}

func spellWait(w pgm.Wait) string { return units.Format(w.RoundTrips) + "rtt+" + spellTime(w.Fixed) }
