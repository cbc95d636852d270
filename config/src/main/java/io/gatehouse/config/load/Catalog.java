package io.gatehouse.config.load;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.GatewayConfig;
import java.nio.file.Path;
import java.util.List;

/** The components that a configuration may name. */
public interface Catalog {

    List<Declaration> declarations();

    /** Whether a Java class of that name, a user's own filter or servlet, can be loaded for this document base. */
    boolean hasClass(String className, Declaration.Kind kind, Path docBase);

    /** Likewise for a user's own login step. */
    boolean hasStep(String className, Path folder);

    /** Checks what single parameters cannot: combinations, references and the order of filters. */
    void review(GatewayConfig config, Diagnostics diagnostics);
}
