package io.gatehouse.config.condition;

import io.gatehouse.config.condition.Conditional.Entry;
import io.gatehouse.config.condition.Conditional.Pragma;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads lines of conditions, pragmas and values. */
public final class ConditionalParser<T> {
    private static final Pattern PRAGMA = Pattern.compile("Pragma\\s*:\\s*(.*)", Pattern.CASE_INSENSITIVE);
    private static final List<String> PRAGMAS = List.of("break", "continue", "block-begin", "block-end");
    private static final int MAX_BLOCK_DEPTH = 16;

    private final Function<String, T> valueParser;
    private final boolean takesSeveral;
    private final List<Entry<T>> entries = new ArrayList<>();
    private final List<Condition> pending = new ArrayList<>();
    private final Deque<List<Condition>> blocks = new ArrayDeque<>();
    private Pragma pragma;
    private int blockNumber;

    private ConditionalParser(Function<String, T> valueParser, Pragma pragma) {
        this.valueParser = valueParser;
        this.pragma = pragma;
        this.takesSeveral = pragma == Pragma.CONTINUE;
    }

    /** With {@link Pragma#BREAK} the parameter takes one value, and the other pragmas are refused. */
    public static <T> Conditional<T> parse(String text, Pragma initial, Function<String, T> valueParser) {
        ConditionalParser<T> parser = new ConditionalParser<>(valueParser, initial);
        ValueLines.forEach(text, parser::read);
        if (!parser.pending.isEmpty()) {
            throw new InvalidValueException("the last condition is not followed by a value");
        }
        if (!parser.blocks.isEmpty()) {
            throw new InvalidValueException("'Pragma: block-begin' has no 'Pragma: block-end'");
        }
        return new Conditional<>(parser.entries, null);
    }

    private void read(String line) {
        Matcher pragmaLine = PRAGMA.matcher(line);
        if (pragmaLine.matches()) {
            readPragma(pragmaLine.group(1).toLowerCase(Locale.ROOT));
        } else {
            Condition.parse(line).ifPresentOrElse(pending::add, () -> readValue(line));
        }
    }

    private void readValue(String line) {
        if (blocks.isEmpty()) {
            blockNumber++;
        }
        entries.add(new Entry<>(takeConditions(), valueParser.apply(line), pragma, blockNumber));
    }

    private List<Condition> takeConditions() {
        List<Condition> conditions = new ArrayList<>(blocks.isEmpty() ? List.of() : blocks.element());
        conditions.addAll(pending);
        pending.clear();
        return List.copyOf(conditions);
    }

    private void readPragma(String name) {
        if (!PRAGMAS.contains(name)) {
            throw new InvalidValueException("'" + name + "' is not a pragma. " + Suggestions.among(name, PRAGMAS));
        }
        if (!takesSeveral && !name.equals("break")) {
            throw new InvalidValueException("it takes one value a request, so 'Pragma: " + name + "' is not allowed");
        }
        switch (name) {
            case "break" -> pragma = Pragma.BREAK;
            case "continue" -> pragma = Pragma.CONTINUE;
            case "block-begin" -> beginBlock();
            default -> {
                if (!pending.isEmpty() || blocks.poll() == null) {
                    throw new InvalidValueException("'Pragma: block-end' must follow a value inside a block");
                }
            }
        }
    }

    private void beginBlock() {
        if (blocks.size() == MAX_BLOCK_DEPTH) {
            throw new InvalidValueException("blocks are nested more than " + MAX_BLOCK_DEPTH + " deep");
        }
        if (blocks.isEmpty()) {
            blockNumber++;
        }
        blocks.push(takeConditions());
    }
}
