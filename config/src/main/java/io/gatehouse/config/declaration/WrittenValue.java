package io.gatehouse.config.declaration;

import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.xml.XmlElement;
import java.util.List;

/** A parameter as it stands in a file, before it is checked. */
public record WrittenValue(String name, String text, Location location, Location textLocation) {

    /** The attributes of an element. */
    public static List<WrittenValue> attributesOf(XmlElement element) {
        return element.attributes().entrySet().stream()
                .map(entry ->
                        new WrittenValue(entry.getKey(), entry.getValue(), element.location(), element.location()))
                .toList();
    }
}
