/* The kernels of branches.h, for one vector width. */

INLINE Branch *NAME(after_tag)(const Children *c, const Expansion *rule, float least, Branch *found) {
    float left = c->first_tags[rule->left - c->phrases];
    if (!(left * c->bounds[0] * rule->most > least)) return found;
    left *= c->factors[0];
    for (const Expansion *end = rule + rule->run; rule < end; rule++) {
        if (rule->right >= c->phrases && c->splits > 1) break;
        float right = rule->right < c->phrases ? c->rights[rule->right * c->right_stride]
                                               : c->last_tags[rule->right - c->phrases];
        *found = (Branch){rule, 1};
        found += left * right * rule->weight > least;
    }
    return found;
}

INLINE Branch *NAME(after_phrase)(const Children *c, const Expansion *rule, float least, Branch *found) {
    const float *lefts = c->lefts + rule->left * c->left_stride;
    int last = c->splits - 1, highest = -1, lowest = 0; /* the vectors of splits that may pass */
    for (int first = last & -LANES; first >= 0; first -= LANES) {
        vec margin = *(vec *)(lefts + first) * *(vec *)(c->bounds + first) * rule->most - least;
        if (POSITIVE(margin)) highest = highest < 0 ? first : highest, lowest = first;
    }
    if (highest < 0) return found;
    const Expansion *end = rule + rule->run;
    for (; rule < end && rule->right < c->phrases; rule++) {
        const float *rights = c->rights + rule->right * c->right_stride;
        for (int first = highest; first >= lowest; first -= LANES) {
            vec scores = *(vec *)(lefts + first) * *(vec *)(c->factors + first) * *(vec *)(rights + first);
            vec margin = scores * rule->weight - least;
            for (unsigned lanes = POSITIVE(margin); lanes;) {
                int lane = 31 - __builtin_clz(lanes);
                *found++ = (Branch){rule, first + lane + 1};
                lanes ^= 1u << lane;
            }
        }
    }
    for (float left = lefts[last] * c->factors[last]; rule < end; rule++) {
        *found = (Branch){rule, c->splits};
        found += left * c->last_tags[rule->right - c->phrases] * rule->weight > least;
    }
    return found;
}

/* Lists the branches whose weight times their children's scores is above `least`, by rule and from
 * the last split point to the first, and returns the end of the list. */
KERNEL Branch *NAME(likely_branches)(const Children *cell, const Expansion *rule, const Expansion *end,
                                     float least, Branch *found) {
    Children c = *cell;
    for (; rule < end; rule += rule->run)
        found = rule->left < c.phrases ? NAME(after_phrase)(&c, rule, least, found)
                                       : NAME(after_tag)(&c, rule, least, found);
    return found;
}

/* The last symbol before `end` whose posterior is above the threshold, or -1. */
KERNEL int NAME(last_likely)(const float *insides, const float *outsides, int end, float threshold) {
    for (int first = (end - 1) & -LANES; first >= 0; first -= LANES) {
        vec margin = *(vec *)(insides + first) * *(vec *)(outsides + first) - threshold;
        unsigned lanes = POSITIVE(margin);
        if (end - first < LANES) lanes &= (1u << (end - first)) - 1;
        if (lanes) return first + 31 - __builtin_clz(lanes);
    }
    return -1;
}
