package io.gatehouse.web.feature.login.render;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.nio.file.Path;
import java.util.Locale;

/** The value of RenderingProvider. */
sealed interface Provider {
    ValueType<Provider> TYPE = new ValueType<>(
            "localBuiltIn:html, xml, soap or auto:status; localTemplate:folder; remote:servlet:uri", Provider::parse);

    enum Format {
        HTML,
        XML,
        SOAP,
        AUTO
    }

    record BuiltIn(Format format, int status) implements Provider {}

    record FromTemplates(Path folder) implements Provider {}

    record Remote(String servlet, String uri) implements Provider {}

    private static Provider parse(String text, Path base) {
        String[] parts = text.split(":", 3);
        String mode = parts[0].toLowerCase(Locale.ROOT);
        if (mode.equals("localbuiltin")) {
            return new BuiltIn(
                    parts.length > 1 ? ValueTypes.choice(Format.class).parse(parts[1]) : Format.AUTO,
                    parts.length > 2 ? ValueTypes.STATUS.parse(parts[2]) : 200);
        }
        if (mode.equals("localtemplate") && parts.length > 1) {
            return new FromTemplates(ValueTypes.FOLDER.parser().parse(text.substring(text.indexOf(':') + 1), base));
        }
        if (mode.equals("remote") && parts.length == 3) {
            return new Remote(parts[1], ValueTypes.PATH.parse(parts[2]));
        }
        throw new InvalidValueException("'" + text + "' is not allowed. Allowed: " + TYPE.name());
    }
}
