package io.gatehouse.web.feature.rewrite;

import io.gatehouse.http.ByteStage;
import io.gatehouse.http.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Hands a body to its editor line by line, without the line ends, or as a whole. */
final class EditingStage extends ByteStage {
    static final int MAX_PIECE = 4 << 20;

    private final UnaryOperator<byte[]> editor;
    private final boolean byLine;
    private final ByteArrayOutputStream piece = new ByteArrayOutputStream();

    EditingStage(UnaryOperator<byte[]> editor, boolean byLine, OutputStream out) {
        super(out);
        this.editor = editor;
        this.byLine = byLine;
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        ByteArrayOutputStream edited = new ByteArrayOutputStream();
        int start = offset;
        for (int at = offset; byLine && at < offset + count; at++) {
            if (bytes[at] == '\n') {
                collect(bytes, start, at);
                finishPiece(edited);
                edited.write('\n');
                Substitution.requireAtMost(Substitution.MAX_BODY_TEXT, edited.size());
                start = at + 1;
            }
        }
        collect(bytes, start, offset + count);
        edited.writeTo(out);
    }

    private void collect(byte[] bytes, int from, int to) {
        if (piece.size() + to - from > MAX_PIECE) {
            throw new Refusal(
                    502,
                    "The application's answer " + (byLine ? "has a line of" : "is")
                            + " more than 4 MB, too much to rewrite.");
        }
        piece.write(bytes, from, to - from);
    }

    private void finishPiece(OutputStream to) throws IOException {
        byte[] bytes = piece.toByteArray();
        piece.reset();
        boolean carriageReturn = byLine && bytes.length > 0 && bytes[bytes.length - 1] == '\r';
        to.write(editor.apply(carriageReturn ? Arrays.copyOf(bytes, bytes.length - 1) : bytes));
        if (carriageReturn) {
            to.write('\r');
        }
    }

    @Override
    public void close() throws IOException {
        if (piece.size() > 0) {
            finishPiece(out);
        }
        out.close();
    }
}
