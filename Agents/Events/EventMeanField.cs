using System.Runtime.CompilerServices;

namespace Angio.Agents;

/// <summary>Forward Euler for the mean-field equations of a table of events. A sub-step takes at most half of any count, so none oscillates.</summary>
internal sealed unsafe class EventMeanField(EventBoxes boxes)
{
    private const double MostSubSteps = 1e7;
    private const double Negligible = 1e-200;
    private readonly PinnedList<Flow> _flows = new("a mean field");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Tick tick)
    {
        boxes.Load(whole: false);
        var flows = _flows.Scratch(boxes.Count * boxes.Counts);
        for (double left = tick.Dt, step; left > 0; left -= step)
        {
            SumFlows(flows);
            step = LongestStep(flows, left, tick.Dt / MostSubSteps);
            for (int box = 0; box < boxes.Count; box++)
            {
                for (int slot = 0; slot < boxes.Counts && !boxes.IsHeld(box); slot++)
                {
                    double next =
                        boxes[box][slot]
                        + step * (flows[box * boxes.Counts + slot].Gain - flows[box * boxes.Counts + slot].Loss);
                    boxes[box][slot] = next < Negligible ? 0 : next;
                }
            }
        }

        boxes.Store();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumFlows(Flow* flows)
    {
        double* rates = stackalloc double[boxes.Channels.Length];
        _flows.Span.Clear();
        for (int box = 0; box < boxes.Count; box++)
        {
            boxes.Rates(box, rates);
            for (int index = 0; index < boxes.Channels.Length; index++)
            {
                var (direction, jumper, changes) = boxes.Channels[index];
                foreach (var (slot, change) in changes)
                {
                    ref var flow = ref flows[box * boxes.Counts + slot];
                    (change > 0 ? ref flow.Gain : ref flow.Loss) += Math.Abs(change) * rates[index];
                }

                if (direction >= 0)
                {
                    flows[boxes.Neighbour(box, direction) * boxes.Counts + jumper].Gain += rates[index];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LongestStep(Flow* flows, double step, double shortest)
    {
        for (int box = 0; box < boxes.Count; box++)
        {
            for (int slot = 0; slot < boxes.Counts && !boxes.IsHeld(box); slot++)
            {
                double loss = flows[box * boxes.Counts + slot].Loss,
                    half = boxes[box][slot] / 2;
                if (loss * step > half && (step = half / loss) < shortest)
                {
                    throw boxes.Fault(
                        box,
                        $"'{boxes.Fields[slot].Name}' is {2 * half:G4} and falls at the rate {loss:G4}. A rate must vanish with the counts that it takes; or shorten the step"
                    );
                }
            }
        }

        return step;
    }

    private struct Flow
    {
        public double Gain;
        public double Loss;
    }
}
