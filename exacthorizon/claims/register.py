"""Every claim, in the order of proofs/README.md."""

from exacthorizon.claims.checks import (
    convergent_sets,
    efficient_sets,
    example,
    horizons,
    pruning,
    remarks,
    selections,
    stopping,
    windows,
)

REGISTER = {
    claim.id: claim
    for claim in (
        convergent_sets.R1,
        convergent_sets.R2,
        convergent_sets.R3,
        selections.LEMMA_1,
        selections.LEMMA_2,
        selections.THEOREM_3,
        efficient_sets.THEOREM_4,
        efficient_sets.LEMMA_5,
        efficient_sets.THEOREM_6,
        efficient_sets.COROLLARY_7,
        stopping.THEOREM_8_I,
        stopping.THEOREM_8_II,
        remarks.OPTIMAL_IS_EFFICIENT,
        remarks.LATER_DATA,
        remarks.UNIQUE_OPTIMUM,
        horizons.HORIZON_ORDER,
        horizons.NUMBERING,
        pruning.MONOTONE_PRUNING,
        windows.WINDOW_UNION,
        windows.WINDOW_RULE,
        windows.KNAPSACK_STOPS,
        pruning.DOMINANCE_PRUNING,
        pruning.PRUNED_NETWORK,
        example.TIE_OPTIMAL,
        example.TIE_NEVER_STOPS,
        example.TABLE_1,
    )
}
