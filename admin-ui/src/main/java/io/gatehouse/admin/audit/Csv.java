package io.gatehouse.admin.audit;

import io.gatehouse.config.pattern.Cidr;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lines of CSV in which a spreadsheet finds only text. */
final class Csv {
    /** A formula, also in full-width signs or after a separator of another locale; or what would turn into a number. */
    private static final Pattern FORMULA = Pattern.compile("(^|;)(?=[\\s\\p{Z}\"]*[=+\\-@＝＋－＠])");

    private static final Pattern NUMBER = Pattern.compile("\\s*[\\d.,/]*\\d([eE]\\d+)?%?\\s*");

    private Csv() {}

    static String line(String... cells) {
        return Stream.of(cells).map(Csv::cell).collect(Collectors.joining(",", "", "\r\n"));
    }

    private static String cell(String text) {
        boolean number = NUMBER.matcher(text).matches() && Cidr.address(text).isEmpty();
        return "\"" + (number ? "'" + text : FORMULA.matcher(text).replaceAll("$1'")).replace("\"", "\"\"") + "\"";
    }
}
