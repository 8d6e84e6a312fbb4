/* Inside and outside scores for the LANES cells of one width from `start` on. See chart.h.
 *
 * Child pairs are summed over the split points before the grammar is visited (Dunlop et al. 2011).
 * Lanes past the end of the sentence read finite scores of other cells, and have a factor of 0. */

#define AT(row, scores, symbol, start) \
    (*(vec *)((row)->scores + (size_t)(symbol) * (row)->stride + (start)))
#define ANCHORED(table, phrase, anchor, position) \
    (chart->table + ((phrase) * ANCHORS + (anchor)) * chart->anchor_stride + (position))
#define EACH(index, k, e) for (int e = (index)->first[k], end = (index)->first[k + 1]; e < end; e++)

INLINE ivec NAME(maximum)(ivec a, ivec b) { return (a & (a > b)) | (b & (a <= b)); }

INLINE vec NAME(powers)(ivec exponents) {
    ivec biased = NAME(maximum)(exponents + 127, (ivec){0});
    return (vec)(-NAME(maximum)(-biased, (ivec){0} - 254) << 23);
}

/* Turns logs of span scores into the scores, to a relative error under 3e-7. */
KERNEL void NAME(exponentiate)(float *scores, size_t count) {
    for (vec *logs = (vec *)scores; logs < (vec *)(scores + count); logs++) {
        vec bits = *logs * 1.44269504f;
        ivec whole = __builtin_convertvector(bits + 64.5f, ivec) - 64;
        vec x = *logs - __builtin_convertvector(whole, vec) * 0.693359375f;
        x += __builtin_convertvector(whole, vec) * 2.12194440e-4f; /* the rest of log 2 */
        vec series = 1 / 6.f + x * (1 / 24.f + x * (1 / 120.f + x * (1 / 720.f)));
        *logs = (1 + x * (1 + x * (0.5f + x * series))) * NAME(powers)(whole);
    }
}

INLINE vec NAME(where_positive)(vec scores, vec condition) {
    return (vec)((ivec)scores & (condition > 0));
}

/* The unit of the product of two children's scores. */
INLINE ivec NAME(split_exponent)(const Chart *chart, int width, int start, int split) {
    return *(ivec *)(chart->rows[split].exponent + start) +
           *(ivec *)(chart->rows[width - split].exponent + start + split);
}

/* What brings that product to the unit of the parent. */
INLINE vec NAME(split_factor)(const Chart *chart, int width, int start, int split, ivec unit) {
    return NAME(powers)(NAME(split_exponent)(chart, width, start, split) - unit);
}

/* One side's cells at TILE split points. Those past the last split point have a factor of 0. */
typedef struct {
    const Row *row[TILE];
    int start[TILE];
    vec factor[TILE];
} NAME(Side);

INLINE void NAME(sides)(const Chart *chart, int width, int start, int first_split, ivec unit,
                        NAME(Side) *left, NAME(Side) *right) {
    for (int t = 0; t < TILE; t++) {
        int split = first_split + t < width ? first_split + t : width - 1;
        left->row[t] = chart->rows + split, left->start[t] = start;
        right->row[t] = chart->rows + width - split, right->start[t] = start + split;
        left->factor[t] = right->factor[t] =
            first_split + t < width ? NAME(split_factor)(chart, width, start, split, unit) : (vec){0};
    }
}

INLINE void NAME(load_tile)(const Index *phrases, const NAME(Side) *side, vec *tile) {
    for (int k = 0; k < phrases->keys; k++) {
        int phrase = phrases->key[k];
        for (int t = 0; t < TILE; t++)
            tile[phrase * TILE + t] = side->factor[t] * AT(side->row[t], inside, phrase, side->start[t]);
    }
}

INLINE void NAME(sum_pairs)(const Index *pairs, const NAME(Side) *left, const vec *rights, vec *sums,
                            int anew) {
    for (int k = 0; k < pairs->keys; k++) {
        vec scores[TILE];
        for (int t = 0; t < TILE; t++) scores[t] = AT(left->row[t], inside, pairs->key[k], left->start[t]);
        const int32_t *others = pairs->other;
        EACH(pairs, k, pair) {
            vec sum = anew ? (vec){0} : sums[pair];
            for (int t = 0; t < TILE; t++) sum += scores[t] * rights[others[pair] * TILE + t];
            sums[pair] = sum;
        }
    }
}

INLINE void NAME(spread_pairs)(const Index *pairs, const NAME(Side) *side, const vec *siblings,
                               const vec *outsides) {
    for (int k = 0; k < pairs->keys; k++) {
        vec sums[TILE] = {{0}};
        EACH(pairs, k, e) {
            vec outside = outsides[pairs->target[e]];
            for (int t = 0; t < TILE; t++) sums[t] += outside * siblings[pairs->other[e] * TILE + t];
        }
        for (int t = 0; t < TILE; t++) AT(side->row[t], outside, pairs->key[k], side->start[t]) += sums[t];
    }
}

/* Rules with a tag child, which have one split point. `parents` holds their inside scores, to add
 * to, or else their outside scores, to hand down. */
INLINE void NAME(tag_rules)(Index rules, Row tags, int tag_start, Row others, int other_start,
                            vec factor, vec *parents, int downward) {
    for (int k = 0; k < rules.keys; k++) {
        vec tag = factor * AT(&tags, inside, rules.key[k], tag_start), sum = {0};
        if (!POSITIVE(tag)) continue;
        EACH(&rules, k, e) {
            vec other = AT(&others, inside, rules.other[e], other_start);
            if (downward) {
                vec outside = rules.weight[e] * parents[rules.target[e]];
                sum += outside * other;
                AT(&others, outside, rules.other[e], other_start) += outside * tag;
            } else {
                parents[rules.target[e]] += rules.weight[e] * tag * other;
            }
        }
        if (downward) AT(&tags, outside, rules.key[k], tag_start) += factor * sum;
    }
}

INLINE void NAME(all_tag_rules)(const ChartGrammar *grammar, const Chart *chart, int width, int start,
                                ivec unit, vec *parents, int downward) {
    Row tags = chart->rows[1], rest = chart->rows[width - 1];
    vec first = NAME(split_factor)(chart, width, start, 1, unit);
    vec last = NAME(split_factor)(chart, width, start, width - 1, unit);
    NAME(tag_rules)(grammar->tag_phrase_rules, tags, start, rest, start + 1, first, parents, downward);
    NAME(tag_rules)(grammar->phrase_tag_rules, tags, start + width - 1, rest, start, last, parents, downward);
    if (width == 2)
        NAME(tag_rules)(grammar->tag_tag_rules, tags, start, tags, start + 1, first, parents, downward);
}

INLINE vec *NAME(own_factors)(const ChartGrammar *grammar, const Chart *chart, int width, int start) {
    vec *own = (vec *)chart->own;
    for (int phrase = 0; phrase < grammar->phrases; phrase++)
        own[phrase] = *(vec *)ANCHORED(factors, phrase, FIRST, start) *
                      *(vec *)ANCHORED(factors, phrase, LAST, start + width - 1) *
                      *ANCHORED(factors, phrase, WIDTH, width - 1);
    return own;
}

INLINE void NAME(count_phrase)(const Chart *chart, int phrase, int width, int start, vec posteriors) {
    *(vec *)ANCHORED(counts, phrase, FIRST, start) += posteriors;
    *(vec *)ANCHORED(counts, phrase, LAST, start + width - 1) += posteriors;
    for (int lane = 0; lane < LANES; lane++) *ANCHORED(counts, phrase, WIDTH, width - 1) += posteriors[lane];
}

/* The part of an index whose pairs have an outside score. It is built in `room`. */
INLINE Index NAME(live_pairs)(const Index *all, const vec *outsides, int32_t *room, int pairs) {
    int32_t *key = room, *other = key + pairs, *target = other + pairs, *first = target + pairs;
    int keys = 0, count = first[0] = 0;
    for (int k = 0; k < all->keys; k++) {
        EACH(all, k, e) {
            other[count] = all->other[e], target[count] = all->target[e];
            count += POSITIVE(outsides[all->target[e]]) != 0;
        }
        if (count > first[keys]) key[keys] = all->key[k], first[++keys] = count;
    }
    return (Index){keys, key, first, other, target, NULL};
}

/* Fill layers 1 and up from layer 0. Each holds `count` symbols. */
INLINE void NAME(unary_layers)(const ChartGrammar *grammar, const vec *own, vec *layers, int count) {
    Index rules = grammar->unary_rules;
    memset(layers + count, 0, sizeof(vec) * count * grammar->layers);
    for (vec *below = layers; below < layers + count * grammar->layers; below += count) {
        for (int k = 0; k < rules.keys && rules.key[k] < count; k++) {
            vec child = below[rules.key[k]];
            if (POSITIVE(child)) EACH(&rules, k, e) below[count + rules.target[e]] += rules.weight[e] * child;
        }
        for (int phrase = 0; phrase < grammar->phrases; phrase++) below[count + phrase] *= own[phrase];
    }
}

/* The unit for lanes with no cell or no score: far above any child's, so that factors are 0. */
INLINE ivec NAME(unit_or_void)(ivec unit, ivec used) { return (unit & used) | (-ZERO_EXPONENT & ~used); }

KERNEL void NAME(inside)(const ChartGrammar *grammar, const Chart *chart, int width, int start) {
    const Row *row = chart->rows + width;
    int count = width == 1 ? grammar->symbols : grammar->phrases;
    vec *layers = (vec *)chart->layers, *sums = (vec *)chart->pair_sums, *tile = (vec *)chart->tile;
    const vec *own = NAME(own_factors)(grammar, chart, width, start);
    ivec unit = {0};
    if (width == 1) {
        for (int symbol = 0; symbol < count; symbol++) layers[symbol] = AT(row, bottom, symbol, start);
    } else {
        ivec in_sentence;
        for (int lane = 0; lane < LANES; lane++) in_sentence[lane] = -(start + lane + width <= chart->length);
        unit += 2 * ZERO_EXPONENT;
        for (int split = 1; split < width; split++)
            unit = NAME(maximum)(unit, NAME(split_exponent)(chart, width, start, split));
        unit = NAME(unit_or_void)(unit, in_sentence);
        memset(layers, 0, sizeof(vec) * count);
        for (int split = 1; split < width; split += TILE) {
            NAME(Side) left, right;
            NAME(sides)(chart, width, start, split, unit, &left, &right);
            NAME(load_tile)(&grammar->pairs_by_right, &right, tile);
            if (split == 1) NAME(sum_pairs)(&grammar->pairs_by_left, &left, tile, sums, 1);
            else NAME(sum_pairs)(&grammar->pairs_by_left, &left, tile, sums, 0);
        }
        Index rules = grammar->pair_rules;
        for (int k = 0; k < rules.keys; k++) {
            vec sum = {0};
            EACH(&rules, k, e) sum += rules.weight[e] * sums[rules.other[e]];
            layers[rules.key[k]] = sum;
        }
        NAME(all_tag_rules)(grammar, chart, width, start, unit, layers, 0);
        for (int phrase = 0; phrase < count; phrase++) layers[phrase] *= own[phrase];
    }

    ivec largest = {0}; /* positive floats are ordered as their bits are */
    for (int symbol = 0; symbol < count; symbol++) largest = NAME(maximum)(largest, (ivec)layers[symbol]);
    ivec shift = (largest >> 23) - 127, used = largest > 0;
    *(ivec *)(row->exponent + start) = ((unit + shift) & used) | (ZERO_EXPONENT & ~used);
    vec scale = NAME(powers)(-shift);
    for (int symbol = 0; symbol < count; symbol++) AT(row, bottom, symbol, start) = layers[symbol] *= scale;
    NAME(unary_layers)(grammar, own, layers, count);
    for (int symbol = 0; symbol < count; symbol++) {
        vec sum = {0};
        for (int layer = 0; layer <= grammar->layers; layer++) sum += layers[layer * count + symbol];
        AT(row, inside, symbol, start) = sum;
    }
}

/* Counts the cells' phrases and hands their outside scores down, but for those whose posterior is
 * below the threshold. All wider cells must be done. */
KERNEL void NAME(outside)(const ChartGrammar *grammar, const Chart *chart, int width, int start,
                          float threshold) {
    const Row *row = chart->rows + width;
    int count = width == 1 ? grammar->symbols : grammar->phrases, found = 0;
    vec *insides = (vec *)chart->layers, *outsides = insides + count * (grammar->layers + 1);
    for (int symbol = 0; symbol < count; symbol++) insides[symbol] = AT(row, bottom, symbol, start);
    const vec *own = NAME(own_factors)(grammar, chart, width, start);
    NAME(unary_layers)(grammar, own, insides, count);
    for (int layer = grammar->layers; layer >= 0; layer--) {
        vec *inside = insides + layer * count, *outside = outsides + layer * count;
        Index rules = grammar->unary_rules;
        for (int symbol = 0; symbol < count; symbol++) outside[symbol] = AT(row, outside, symbol, start);
        for (int k = 0; layer < grammar->layers && k < rules.keys && rules.key[k] < count; k++) {
            if (!POSITIVE(inside[rules.key[k]])) continue;
            vec sum = {0};
            EACH(&rules, k, e) sum += rules.weight[e] * outside[count + rules.target[e]];
            outside[rules.key[k]] += sum;
        }
        for (int symbol = count - 1; symbol >= 0; symbol--) {
            vec posteriors = inside[symbol] * outside[symbol], margin = posteriors - threshold;
            outside[symbol] = NAME(where_positive)(outside[symbol], margin);
            if (!POSITIVE(margin)) continue;
            if (symbol < grammar->phrases) {
                outside[symbol] *= own[symbol];
                NAME(count_phrase)(chart, symbol, width, start, NAME(where_positive)(posteriors, margin));
            }
            found = 1;
        }
    }
    if (width == 1 || !found) return;

    vec *sums = (vec *)chart->pair_sums, *tile = (vec *)chart->tile;
    ivec unit = *(ivec *)(row->exponent + start);
    unit = NAME(unit_or_void)(unit, unit != ZERO_EXPONENT);
    NAME(all_tag_rules)(grammar, chart, width, start, unit, outsides, 1);
    Index rules = grammar->pair_rules;
    memset(sums, 0, sizeof(vec) * grammar->pairs);
    for (int k = 0; k < rules.keys; k++) {
        vec outside = outsides[rules.key[k]];
        if (POSITIVE(outside)) EACH(&rules, k, e) sums[rules.other[e]] += rules.weight[e] * outside;
    }
    int pairs = grammar->pairs;
    Index by_left = NAME(live_pairs)(&grammar->pairs_by_left, sums, chart->live, pairs);
    Index by_right = NAME(live_pairs)(&grammar->pairs_by_right, sums, chart->live + 4 * pairs + 1, pairs);
    for (int split = 1; split < width; split += TILE) {
        NAME(Side) left, right;
        NAME(sides)(chart, width, start, split, unit, &left, &right);
        NAME(load_tile)(&by_right, &right, tile);
        NAME(spread_pairs)(&by_left, &left, tile, sums);
        NAME(load_tile)(&by_left, &left, tile);
        NAME(spread_pairs)(&by_right, &right, tile, sums);
    }
}

#undef AT
#undef ANCHORED
#undef EACH
