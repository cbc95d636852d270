package io.gatehouse.config.pattern;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A Lua pattern taken apart. */
record LuaSyntax(boolean anchored, List<LuaItem> items, int captures) {
    private static final int MAX_CAPTURES = 32;
    private static final int MAX_BYTES = 1000;
    private static final Map<Character, String> CLASSES = Map.of(
            'a', "Alpha", 'c', "Cntrl", 'd', "Digit", 'g', "Graph", 'l', "Lower", 'p', "Punct", 's', "Space", 'u',
            "Upper", 'w', "Alnum", 'x', "XDigit");

    static LuaSyntax parse(String written, String bytes) {
        return new Reader(written, bytes).read();
    }

    private static final class Reader {
        private final String written;
        private final String text;
        private final List<LuaItem> items = new ArrayList<>();
        private final Deque<Integer> open = new ArrayDeque<>();
        private final BitSet positions = new BitSet();
        private int captures;
        private int at;

        Reader(String written, String bytes) {
            this.written = written;
            this.text = bytes;
        }

        LuaSyntax read() {
            require(text.length() <= MAX_BYTES, "it is longer than " + MAX_BYTES + " bytes");
            boolean anchored = skip("^");
            while (at < text.length()) {
                items.add(item());
            }
            require(open.isEmpty(), "a capture is not closed");
            return new LuaSyntax(anchored, List.copyOf(items), captures);
        }

        private LuaItem item() {
            if (skip("(")) {
                require(captures < MAX_CAPTURES, "it has more than " + MAX_CAPTURES + " captures");
                positions.set(captures, text.startsWith(")", at));
                open.push(captures);
                return new LuaItem.Bracket(2 * captures++);
            }
            if (skip(")")) {
                require(!open.isEmpty(), "a ')' closes nothing; write %) for the character");
                return new LuaItem.Bracket(2 * open.pop() + 1);
            }
            if (at == text.length() - 1 && skip("$")) {
                return new LuaItem.End();
            }
            if (skip("%b")) {
                require(at + 2 <= text.length(), "%b needs two characters");
                return new LuaItem.Balanced(text.charAt(at++), text.charAt(at++));
            }
            if (skip("%f")) {
                require(skip("["), "%f needs a [set]");
                return new LuaItem.Frontier(set());
            }
            if (text.charAt(at) == '%' && at + 1 < text.length() && Character.isDigit(text.charAt(at + 1))) {
                int capture = text.charAt(at + 1) - '1';
                require(
                        capture >= 0 && capture < captures && !open.contains(capture),
                        "there is no capture " + (capture + 1));
                at += 2;
                return new LuaItem.Reference(capture, positions.get(capture));
            }
            BitSet bytes = single();
            return new LuaItem.Single(
                    bytes, at < text.length() && "*+-?".indexOf(text.charAt(at)) >= 0 ? text.charAt(at++) : ' ');
        }

        private BitSet single() {
            if (skip("[")) {
                return set();
            }
            if (skip("%")) {
                require(at < text.length(), "it ends with %");
                return escaped(text.charAt(at++));
            }
            return skip(".") ? range(0, 255) : range(text.charAt(at), text.charAt(at++));
        }

        private BitSet set() {
            boolean negated = skip("^");
            int end = at;
            do {
                require(end < text.length(), "a ']' is missing");
                end += text.charAt(end) == '%' ? 2 : 1;
            } while (!text.startsWith("]", end));
            BitSet bytes = new BitSet();
            while (at < end) {
                char first = text.charAt(at++);
                if (first == '%') {
                    bytes.or(escaped(text.charAt(at++)));
                } else if (text.charAt(at) == '-' && at + 1 < end) {
                    bytes.or(range(first, text.charAt(at + 1)));
                    at += 2;
                } else {
                    bytes.set(first);
                }
            }
            at = end + 1;
            bytes.flip(0, negated ? 256 : 0);
            return bytes;
        }

        private static BitSet escaped(char letter) {
            char lower = letter < 128 ? Character.toLowerCase(letter) : letter;
            String name = CLASSES.get(lower);
            if (name == null && lower != 'z') {
                return range(letter, letter);
            }
            Pattern members = Pattern.compile(name == null ? "\\x00" : "\\p{" + name + "}");
            BitSet bytes = new BitSet();
            IntStream.range(0, 256)
                    .filter(c -> members.matcher(Character.toString(c)).matches() == (letter == lower))
                    .forEach(bytes::set);
            return bytes;
        }

        private static BitSet range(int first, int last) {
            BitSet bytes = new BitSet();
            bytes.set(first, Math.max(first, last + 1));
            return bytes;
        }

        private boolean skip(String next) {
            boolean found = text.startsWith(next, at);
            at += found ? next.length() : 0;
            return found;
        }

        private void require(boolean holds, String fault) {
            if (!holds) {
                throw new InvalidValueException("'" + written + "' is not a Lua pattern: " + fault);
            }
        }
    }
}
