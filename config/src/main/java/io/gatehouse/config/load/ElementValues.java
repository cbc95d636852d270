package io.gatehouse.config.load;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.WrittenValue;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.config.xml.XmlElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads the text of elements, with variables replaced and faults reported. */
record ElementValues(Variables variables, Diagnostics diagnostics) {

    <T> Optional<T> required(XmlElement parent, String child, ValueType<T> type) {
        return parent.onlyChild(child, diagnostics).flatMap(element -> parse(element, type));
    }

    <T> List<T> all(XmlElement parent, String child, ValueType<T> type) {
        return parent.children(child).stream()
                .flatMap(element -> parse(element, type).stream())
                .toList();
    }

    <T> Optional<T> parse(XmlElement element, ValueType<T> type) {
        try {
            element.allowOnly(List.of(), diagnostics);
            String text = variables.expand(element.value()).strip();
            if (text.isEmpty()) {
                throw new InvalidValueException("it is empty.");
            }
            return Optional.of(type.parse(text));
        } catch (InvalidValueException e) {
            diagnostics.error(element.location(), "<" + element.name() + ">: " + e.reason());
            return Optional.empty();
        }
    }

    /** The init-param or context-param children. */
    List<WrittenValue> parameters(XmlElement parent, String child) {
        List<WrittenValue> written = new ArrayList<>();
        for (XmlElement parameter : parent.children(child)) {
            parameter.allowOnly(List.of("param-name", "param-value", "description"), diagnostics);
            Optional<XmlElement> name = parameter.onlyChild("param-name", diagnostics);
            Optional<XmlElement> value = parameter.onlyChild("param-value", diagnostics);
            if (name.isPresent() && value.isPresent()) {
                value.get().allowOnly(List.of(), diagnostics);
                written.add(new WrittenValue(
                        name.get().value(),
                        value.get().text(),
                        name.get().location(),
                        value.get().location()));
            }
        }
        return written;
    }
}
