package io.gatehouse.web.feature.error;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line {@code code:resource:uri[:header-action][:status-action]}. The resource is file, redirect or a servlet's name. */
record ErrorRule(Set<Integer> codes, String resource, String uri, boolean keepsHeaders, boolean keepsStatus) {
    static final String FILE = "file";
    static final String REDIRECT = "redirect";

    private static final Pattern FORM = Pattern.compile(
            "([\\d,\\s]+):([^:]+):(.+?)(?::(keep|reset)-header)?(?::(keep|reset)-status-code)?",
            Pattern.CASE_INSENSITIVE);

    static ErrorRule parse(String line) {
        Matcher form = FORM.matcher(line);
        if (!form.matches()) {
            throw new InvalidValueException(
                    "'" + line
                            + "' is not of the form code:resource:uri[:keep-header or reset-header][:keep-status-code or reset-status-code]");
        }
        String resource = form.group(2).strip();
        String uri = form.group(3).strip().replace("\\:", ":");
        if (resource.equals(REDIRECT) && form.group(5) != null) {
            throw new InvalidValueException(
                    "a redirect has its own status, so '" + form.group(5) + "-status-code' is not allowed");
        }
        return new ErrorRule(
                Set.copyOf(ValueTypes.STATUS.list("[,\\s]+").parse(form.group(1))),
                resource,
                resource.equals(FILE)
                        ? uri
                        : (resource.equals(REDIRECT) ? ValueTypes.LINK : ValueTypes.PATH).parse(uri),
                "keep".equalsIgnoreCase(form.group(4)),
                form.group(5) == null ? resource.equals(FILE) : form.group(5).equalsIgnoreCase("keep"));
    }

    Path file(Path root) {
        return root.resolve(uri.replaceFirst("^/+", "")).normalize();
    }
}
