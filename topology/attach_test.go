package topology

import (
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
)

func graphOfLinks(rows string) *Graph {
	return Must(Parse("f", []byte("from,to,delay_ms,loss\n"+strings.ReplaceAll(rows, " ", "\n")), ReadOptions{}))
}

func fourSites() *Graph { return graphOfLinks("s,a,1,0 a,b,2,0 s,c,3,0 c,c-h1,4,0 x,y,1,0") }

func TestAttachedReceiversAreSpreadEvenlyAndAloneReceive(t *testing.T) {
	for count, want := range map[int]string{
		2: "a-h1 c-h2",
		6: "a-h1 a-h2 b-h1 c-h1-h1 c-h2 c-h3",
	} {
		g := Must(fourSites().Attach(Access{Receivers: count, Source: "s"}))
		tree := Must(g.Tree(TreeOptions{}))
		if got := strings.Join(lists.Map(tree.Receivers(), tree.ID), " "); got != want {
			t.Errorf("%d receivers: got %s, want %s", count, got, want)
		}
		if link := tree.Link(Must(tree.Find("a-h1"))); link != (Link{BandwidthBps: 100e6}) {
			t.Errorf("a link that was given no values has %v", link)
		}
	}
}

func TestAccessLinksDrawTheirOwnValues(t *testing.T) {
	delaysOf := func(seed uint64) []float64 {
		tree := Must(Must(fourSites().Attach(Access{
			Receivers: 400, Source: "s", Seed: seed,
			DelayMs: &Range{Low: 2, High: 10}, Loss: &Range{Low: 0.01, High: 0.01},
			BandwidthBps: &Range{Low: 5e6, High: 5e6},
		})).Tree(TreeOptions{}))
		return lists.Map(tree.Receivers(), func(v int) float64 {
			if link := tree.Link(v); link.Loss != 0.01 || link.BandwidthBps != 5e6 {
				t.Fatalf("%s has %v", tree.ID(v), link)
			}
			return tree.Link(v).DelayMs
		})
	}
	delays := delaysOf(1)
	if low, high := slices.Min(delays), slices.Max(delays); low < 2 || low > 2.2 || high < 9.8 || high > 10 {
		t.Errorf("the delays span %v to %v", low, high)
	}
	if !slices.Equal(delays, delaysOf(1)) || slices.Equal(delays, delaysOf(2)) {
		t.Error("the delays do not follow the seed")
	}
}

func TestBadAccessIsRefused(t *testing.T) {
	for want, a := range map[string]Access{
		"must be from 1 to":           {Receivers: 2_000_000},
		"access_loss (--access-loss)": {Receivers: 1, Loss: &Range{Low: 0, High: 2}},
		"no node":                     {Receivers: 1, Source: "z"},
	} {
		if _, err := fourSites().Attach(a); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAChangedLinkKeepsItsRouteAndItsOtherValues(t *testing.T) {
	tree := Must(graphOfLinks("s,a,1,0.1 a,s,7,0.2 a,b,2,0.3 s,b,9,0").Tree(TreeOptions{}))
	changed := Must(tree.WithLinks(
		LinkChange{Node: 1, DelayMs: new(50.0), Loss: new(0.0)}, LinkChange{Node: 2, BandwidthBps: new(2e6)}))
	if got := rows(changed) + " | " + rows(tree); got != "s>a 50 0; a>b 2 0.3 2e+06 | s>a 1 0.1; a>b 2 0.3" {
		t.Error(got)
	}
	checkUpLink(t, changed, "a", Link{DelayMs: 50, Loss: 0.2, BandwidthBps: 100e6}, true)
	for _, bad := range []LinkChange{
		{Node: 0}, {Node: 3}, {Node: 1, Loss: new(1.5)}, {Node: 1, BandwidthBps: new(9.0)},
	} {
		if _, err := tree.WithLinks(bad); !badinput.Is(err) {
			t.Errorf("%+v: got %v", bad, err)
		}
	}
}
