package io.gatehouse.http.coding;

/** Finds the end of the header of a gzip member (RFC 1952), a byte at a time. */
final class GzipHeader {
    private static final int[] MAGIC = {0x1f, 0x8b, 8};
    private static final int FIXED = 10;
    private static final int CHECKSUM = 2;
    private static final int EXTRA = 4;
    private static final int NAME = 8;
    private static final int COMMENT = 16;

    private int position;
    private int pendingParts;
    private int toSkip;

    boolean endsWith(int next) {
        int at = position++;
        if (at < MAGIC.length && next != MAGIC[at]) {
            throw Decoding.damaged();
        }
        if (at < FIXED) {
            pendingParts = at == MAGIC.length ? next & (CHECKSUM | EXTRA | NAME | COMMENT) : pendingParts;
        } else if ((pendingParts & EXTRA) != 0) {
            toSkip |= next << (8 * (at - FIXED));
            pendingParts &= at == FIXED ? ~0 : ~EXTRA;
        } else if (toSkip > 0) {
            toSkip--;
        } else if ((pendingParts & (NAME | COMMENT)) != 0) {
            pendingParts &= next == 0 ? ~Integer.lowestOneBit(pendingParts & (NAME | COMMENT)) : ~0;
        } else {
            pendingParts = 0;
            toSkip = 1;
        }
        return position >= FIXED && pendingParts == 0 && toSkip == 0;
    }
}
