package io.gatehouse.config.condition;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text made for each request from pieces such as {@code Bearer ;AUTH:token;}. Two semicolons stand for one. */
public record Template(List<Fact> pieces) {
    private static final Pattern PIECE = Pattern.compile("(?:;;|[^;])++");
    private static final Pattern REFERENCE =
            Pattern.compile("(?<![A-Za-z])(HEADER|PARAM|AUTH|ENV|SESSION|COOKIE|CONST|RESP):(.*)");

    public static Template parse(String written) {
        List<Fact> pieces = new ArrayList<>();
        Matcher found = PIECE.matcher(written);
        boolean afterText = false;
        while (found.find()) {
            String piece = found.group().replace(";;", ";");
            Matcher reference = REFERENCE.matcher(piece);
            if (reference.find()) {
                pieces.add(new Fact(Source.CONST, piece.substring(0, reference.start())));
                pieces.add(
                        reference.group(1).equals("CONST")
                                ? new Fact(Source.CONST, reference.group(2))
                                : Fact.of(reference.group(1), reference.group(2)));
                afterText = false;
            } else {
                // Between two plain texts a semicolon joins nothing, so it is meant: max-age=1; preload
                pieces.add(new Fact(Source.CONST, afterText ? ";" + piece : piece));
                afterText = true;
            }
        }
        return new Template(List.copyOf(pieces));
    }

    /** Nothing if the request lacks one of the values. */
    public Optional<String> render(Facts facts) {
        StringBuilder text = new StringBuilder();
        for (Fact piece : pieces) {
            String value = piece.in(facts);
            if (value == null) {
                return Optional.empty();
            }
            text.append(value);
        }
        return Optional.of(text.toString());
    }

    public boolean reads(Source source) {
        return pieces.stream().anyMatch(piece -> piece.source() == source);
    }
}
