package io.gatehouse.ejb.configuration;

import io.gatehouse.config.load.LoadResult;

/** Where a node's configuration comes from. Callers take turns. */
public sealed interface ConfigSource extends AutoCloseable permits FolderSource, RevisionSource {

    /** Puts the configuration into service, or throws with the reason. */
    LoadResult load();

    /** True once for each change. */
    boolean hasChanged();

    /** The number of the revision in service; 0 for a folder. */
    int revision();

    @Override
    void close();
}
