//! Counting what scatter does.

use super::{Area, World};
use crate::Result;
use crate::scatter::ScatterStep;

impl World {
    /// Every step of every scatter rule, in order, with the number of points in `area` before and after it.
    /// The world's threads do the work.
    #[doc(hidden)]
    pub fn scatter_report(&self, area: Area) -> Result<Vec<ScatterStep>> {
        let (generator, rect, mut totals) = (self.generator(), area.to_rect()?, Vec::<ScatterStep>::new());
        let reports = self.pool.map(self.chunk_keys(area, 0)?, move |key, workspace| {
            let part = key.area(generator.terrain.ground.spacing).intersection(&rect);
            part.map(|part| generator.scatter.report(part, &mut generator.site(workspace)))
                .unwrap_or_default()
        });
        for steps in reports {
            for (index, step) in steps?.into_iter().enumerate() {
                match totals.get_mut(index) {
                    Some(total) => {
                        (total.before, total.after) = (total.before + step.before, total.after + step.after)
                    }
                    None => totals.push(step),
                }
            }
        }
        Ok(totals)
    }
}
