package io.gatehouse.admin.mapping;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.UrlPattern.Form;
import java.util.List;

/** A mapping's url-patterns as lines of a form: the kind is chosen, so nobody needs to know where the star goes. */
final class PathRows {

    private PathRows() {}

    static Rows of(List<UrlPattern> paths) {
        Rows rows = new Rows(Form.PATH.name());
        paths.forEach(path -> rows.put(
                path.form().name(),
                path.literal() + (path.form() == Form.PATH || path.form() == Form.DEFAULT ? "/" : "")));
        return rows;
    }

    static List<UrlPattern> read(Rows rows) {
        List<UrlPattern> paths = rows.filled().map(PathRows::pattern).distinct().toList();
        if (paths.isEmpty()) {
            throw new InvalidValueException("A mapping needs a path.");
        }
        return paths;
    }

    private static UrlPattern pattern(Rows.Row row) {
        String text = row.getText().replaceAll("^\\*|\\*$", "");
        String path = text.replaceFirst("^/?", "/");
        return UrlPattern.parse(
                switch (Form.valueOf(row.getChoice())) {
                    case PATH -> path.replaceFirst("/?$", "/*");
                    case EXACT -> path;
                    case OPEN_ENDED -> path + "*";
                    case EXTENSION -> text.replaceFirst("^\\.?", "*.");
                    case DEFAULT -> "/";
                });
    }
}
