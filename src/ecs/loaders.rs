//! SWP and OBJ files as assets.

use bevy::{
    asset::{AssetLoader, AsyncReadExt, LoadContext, UntypedAssetId, VisitAssetDependencies, io::Reader},
    prelude::*,
};

use crate::{
    formats::{FormatError, ObjFile, SwpFile},
    geometry::{Limits, subdiv::Cage},
};

pub(super) fn register(app: &mut App, limits: Limits) {
    app.init_asset::<Cage>().register_asset_reflect::<Cage>().register_asset_loader(ObjLoader(limits));
    app.init_asset::<SwpFile>().register_type::<Handle<SwpFile>>().register_asset_loader(SwpLoader(limits));
}

impl Asset for Cage {}

impl VisitAssetDependencies for Cage {
    fn visit_dependencies(&self, _: &mut impl FnMut(UntypedAssetId)) {}
}

impl Asset for SwpFile {}

impl VisitAssetDependencies for SwpFile {
    fn visit_dependencies(&self, _: &mut impl FnMut(UntypedAssetId)) {}
}

/// Reads one byte past the limit at most, which is enough to refuse the file.
async fn bytes(reader: &mut dyn Reader, limits: &Limits) -> Result<Vec<u8>, FormatError> {
    let mut bytes = Vec::new();
    reader
        .take(limits.max_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .await
        .map_err(|error| FormatError::new(1, error))?;
    Ok(bytes)
}

fn log(context: &LoadContext, warnings: &[FormatError]) {
    warnings.iter().for_each(|warning| warn!("{}:{warning}", context.path()));
}

/// It claims no extension and is chosen by asset type, so another plugin's `.obj` loader is not disturbed.
#[derive(TypePath)]
struct ObjLoader(Limits);

impl AssetLoader for ObjLoader {
    type Asset = Cage;
    type Settings = ();
    type Error = FormatError;

    async fn load(&self, reader: &mut dyn Reader, (): &(), context: &mut LoadContext<'_>) -> Result<Cage, FormatError> {
        let file = ObjFile::read(&bytes(reader, &self.0).await?, &self.0)?;
        log(context, &file.warnings);
        Ok(file.cage)
    }
}

#[derive(TypePath)]
struct SwpLoader(Limits);

impl AssetLoader for SwpLoader {
    type Asset = SwpFile;
    type Settings = ();
    type Error = FormatError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        (): &(),
        context: &mut LoadContext<'_>,
    ) -> Result<SwpFile, FormatError> {
        SwpFile::read(&bytes(reader, &self.0).await?, &self.0).inspect(|file| log(context, &file.warnings))
    }

    fn extensions(&self) -> &[&str] {
        &["swp"]
    }
}
