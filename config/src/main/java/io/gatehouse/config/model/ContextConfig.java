package io.gatehouse.config.model;

import java.nio.file.Path;

/**
 * One web application of a host.
 *
 * @param path empty for the root, else with a leading and no trailing slash
 * @param docBase where relative file names start
 * @param staticRoot the folder whose files may be served
 */
public record ContextConfig(
        String host, String path, Path docBase, Path staticRoot, ContextPolicy policy, WebApp webApp) {}
