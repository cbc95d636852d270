package io.gatehouse.config.edit;

import io.gatehouse.config.revision.ConfigFiles;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A context of a host, as it is written.
 *
 * @param file its web.xml, by its name in the configuration
 * @param attributes those of its Context element; none for a lone web.xml
 */
public record Site(String host, String path, String file, Map<String, String> attributes, boolean ofDefaultHost) {

    /** Such as {@code www.example.org/shop}. */
    public String name() {
        return host + path;
    }

    public boolean isLoneFile() {
        return attributes.isEmpty();
    }

    public WebXml open(ConfigFiles files) {
        return new WebXml(files.text(file));
    }

    public ConfigFiles edit(ConfigFiles files, Consumer<WebXml> change) {
        WebXml xml = open(files);
        change.accept(xml);
        return files.with(file, xml.toString());
    }
}
