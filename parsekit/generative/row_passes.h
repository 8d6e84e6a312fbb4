/* See rows.h. */

KERNEL void NAME(add_row)(float *scores, const float *row, float factor, int size) {
    for (int at = 0; at < size; at += LANES) *(vec *)(scores + at) += factor * *(const vec *)(row + at);
}

KERNEL float NAME(dot_row)(const float *scores, const float *row, int size) {
    union { vec whole; floats_4 parts[LANES / 4]; } sums = {{0}};
    for (int at = 0; at < size; at += LANES) sums.whole += *(const vec *)(scores + at) * *(const vec *)(row + at);
    floats_4 sum = sums.parts[0];
    for (int part = 1; part < LANES / 4; part++) sum += sums.parts[part];
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

KERNEL void NAME(add_row_wide)(double *restrict scores, const float *restrict row, double factor, int size) {
    for (int at = 0; at < size; at += PADDING)
        for (int lane = 0; lane < PADDING; lane++) scores[at + lane] += factor * row[at + lane];
}

KERNEL double NAME(dot_row_wide)(const double *scores, const float *row, int size) {
    double sums[PADDING] = {0}, sum = 0;
    for (int at = 0; at < size; at += PADDING)
        for (int lane = 0; lane < PADDING; lane++) sums[lane] += scores[at + lane] * row[at + lane];
    for (int lane = 0; lane < PADDING; lane++) sum += sums[lane];
    return sum;
}
