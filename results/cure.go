package results

import (
	"fmt"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/shell"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// This file tells what came of trying cures on a verdict's worst run.

// A cureState is how far that has come. verdicts.json has these words.
type cureState string

const (
	isCured      cureState = "cured"
	noneWorks    cureState = "none_works"
	isUnfinished cureState = "unfinished" // the allowed runs were used up
	isTooLarge   cureState = "too_large"  // or the config allows no runs
	isUntried    cureState = "not_tried"
	isOutdated   cureState = "outdated" // the run is of an earlier results revision, and cannot be made again
)

func (c *charge) cureState() cureState {
	switch {
	case c.worstRun.LostDeliveries == nil:
		return isOutdated
	case c.cure == nil:
		return isUntried
	case c.cure.Before == nil:
		return isTooLarge
	case len(c.cure.Changes) > 0:
		return isCured
	case c.cure.IsUnfinished:
		return isUnfinished
	}
	return noneWorks
}

// findCures gives each charge what the folder has for its worst run.
func (s *Summary) findCures(folder record.Folder) error {
	cures, err := folder.Cures()
	for _, c := range s.verdict.charges {
		c.cure = record.FindCure(cures, c.worstRun.runID, c.Trouble)
		if c.cureState() == isUntried {
			s.Untried++
		}
	}
	return err
}

// tellCure returns sentences, and the words of a shell that the last of them may lead up to.
func (s *Summary) tellCure(c *charge, dir string) (text string, toPaste []string) {
	moreRuns := []string{
		"pgmsim run " + shell.Word(dir),
		fmt.Sprint("--set output.cure_runs=", max(record.UsualCureRuns, 2*c.cure.GetAllowedRuns())),
	}
	switch c.cureState() {
	case isOutdated:
		return "An earlier release stored these runs. Run the config again for a cure that has been tried.", nil
	case isUntried:
		return "No cure has been tried yet. This tries some:", []string{"pgmsim report " + shell.Word(dir)}
	case isTooLarge:
		return "No cure was tried, to save time. This tries some:", moreRuns
	case isUnfinished:
		return tellFailure(c.cure) + " This goes on for longer:", moreRuns
	case noneWorks:
		return tellFailure(c.cure), nil
	}
	flag := func(change *pb.Cure_Change) string { return "--set " + shell.Word(change.Setting) }
	return s.tellSuccess(c.cure), lists.Map(c.cure.Changes, flag)
}

func tellFailure(c *pb.Cure) string {
	obstacle := c.Code
	if len(c.After.Codes) > 0 {
		obstacle = c.After.Codes[0]
	}
	text := "No cure was found"
	if len(c.TriedKeys) > 0 {
		text += " in " + prose.Counted(int(c.Runs), "run") + ", with changes to " + inWords(c.TriedKeys)
	} else if len(c.FixedKeys) == 0 && !c.IsUnfinished && obstacle == c.Code {
		text += ": nothing that can be set here bears on this cause"
	}
	if len(c.TriedKeys) > 0 && c.After.LostDeliveries > 0 {
		text += fmt.Sprintf(". At best, %s of the %s lost deliveries stayed lost",
			prose.Count(float64(c.After.LostDeliveries)), prose.Count(float64(c.Before.LostDeliveries)))
	}
	if obstacle != c.Code {
		text += ". A cure has to end the verdict for " + obstacle + " too"
	}
	if len(c.FixedKeys) > 0 {
		text += ". The profile's library has no option for " + inWords(c.FixedKeys)
	}
	return text + "."
}

func (s *Summary) tellSuccess(c *pb.Cure) string {
	text := "Cure, tried on this run"
	if s.Finished > 1 {
		text = "Cure, tried on the worst run alone (" + c.RunId + ")"
	}
	if c.KeepsServers {
		text += ", with its servers left where they are"
	}
	text += ": "
	if c.Before.LostDeliveries > 0 {
		text += "the lost deliveries"
		if len(c.Before.Codes) > 1 {
			text += ", of all causes,"
		}
		text += " go from " + prose.Count(float64(c.Before.LostDeliveries)) + " to 0, and "
	}
	text += "the application's mean delay goes from " + showMean(c.Before) + " to " + showMean(c.After) + "."
	if len(c.After.Codes) > 0 {
		text += " It still has a verdict for " + inWords(c.After.Codes) + "."
	}
	if perYear := c.After.GetPredictedLostPerYear(); perYear > 0 {
		text += " The predicted time between losses is then " + units.TimeBetween(perYear) + "."
	}
	concerns := lists.Distinct(lists.Map(c.Changes, (*pb.Cure_Change).GetConcerns))
	return text + " It changes " + inWords(concerns) + ":"
}

func showMean(o *pb.Cure_Outcome) string {
	const digits = 3
	if o.AppMeanMs == nil {
		return "none"
	}
	return units.Time(o.GetAppMeanMs(), digits)
}

// inWords joins a list as a sentence would.
func inWords(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
